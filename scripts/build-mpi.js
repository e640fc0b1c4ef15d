// Builds the addon of fockspace/mpi against the MPI that `mpicc`, or the variable MPICC, belongs to.
const { main } = require('./setup/commands');
const { buildMpiAddon } = require('./setup/mpi-addon');

main(buildMpiAddon);
