# The way into the CMake build for node-gyp and prebuildify. Sources and flags are in CMakeLists.txt.
{
  'targets': [
    {
      'target_name': 'fockspace',
      'type': 'none',
      'actions': [
        {
          'action_name': 'cmake',
          'inputs': [],
          # Never written, so that the action always runs and CMake decides what is out of date.
          'outputs': ['build/always'],
          'action': ['node', 'scripts/build-addon.js', 'build/Release'],
        },
      ],
    },
  ],
}
