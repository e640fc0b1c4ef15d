/* The site's PARPACK as a table of routines. It is a library of its own, loaded on first use, since it brings
   a second BLAS into the process. native/arpack/fortran.hpp has the routines' types. */
#include "mpi/tables.h"

FockspaceRoutine pdsaupd_, pdseupd_, pdnaupd_, pdneupd_, pznaupd_, pzneupd_;

__attribute__((weak)) void openblas_set_num_threads(int count);
__attribute__((weak)) void MKL_Set_Num_Threads(int count);

static void useOneThread(void) {
  if (openblas_set_num_threads) openblas_set_num_threads(1);
  if (MKL_Set_Num_Threads) MKL_Set_Num_Threads(1);
}

const FockspaceParpack fockspaceParpack = {
    FOCKSPACE_MPI_VERSION, useOneThread, pdsaupd_, pdseupd_, pdnaupd_, pdneupd_, pznaupd_, pzneupd_,
};
