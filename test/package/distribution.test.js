const { family, installAdvice } = require('../../scripts/setup/distribution');

test.each([
  ['linux', 'VERSION_ID="13"\nID=debian\n', 'apt-get install g++ make cmake libeigen3-dev'],
  ['linux', 'ID=ubuntu\nID_LIKE=debian\n', 'apt-get install'],
  ['linux', 'ID=linuxmint\nID_LIKE=ubuntu\n', 'apt-get install'],
  ['linux', 'ID=fedora\n', '    sudo dnf install gcc-c++'],
  ['linux', 'ID="rocky"\nID_LIKE="rhel centos fedora"\n', 'dnf install epel-release'],
  ['linux', 'ID="opensuse-leap"\nID_LIKE="suse opensuse"\n', 'zypper install'],
  ['linux', "ID=manjaro\nID_LIKE='arch'\n", 'pacman -S'],
  ['linux', 'ID=alpine\n', 'apk add'],
  ['linux', 'ID=nixos\n', 'CMAKE_PREFIX_PATH'],
  ['darwin', '', 'brew install'],
  ['win32', '', 'wsl --install'],
])('%s with %j is told: %s', (platform, osRelease, advice) => {
  expect(installAdvice(family(platform, osRelease))).toContain(advice);
});
