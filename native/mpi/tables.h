/* What the two libraries of mpi-addon/ hand to the core. They are compiled apart from it, against the site's
   MPI, so only C types cross. Functions that return an int return 0, or an error code of MPI. */
#pragma once

#include <stdint.h>

/* Raise it with any change to a table. */
#define FOCKSPACE_MPI_VERSION 1

/* Room for an MPI_Request. */
typedef uint64_t FockspaceRequest;

typedef struct {
  int rank, size;
  int ranksOnNode;
  int allowsThreads; /* whether any thread may call MPI, one at a time */
  int fortranHandle; /* of a communicator of all ranks that is PARPACK's alone */
} FockspacePlace;

/* The symbol fockspaceMpi. */
typedef struct {
  int version;
  int (*start)(FockspacePlace* place);
  int (*finish)(void);
  void (*abort)(int status);
  /* `text` has room for 1024 characters. */
  void (*describeError)(int code, char* text);
  int (*allGatherOnNode)(const void* mine, int bytes, void* all);

  /* These only begin the transfer. */
  int (*send)(const void* data, int bytes, int peer, FockspaceRequest* request);
  int (*receive)(void* data, int bytes, int peer, FockspaceRequest* request);
  int (*broadcast)(void* data, int bytes, int root, FockspaceRequest* request);
  int (*allGather)(const void* mine, int bytes, void* all, FockspaceRequest* request);
  int (*test)(FockspaceRequest* request, int* isDone);
} FockspaceMpi;

typedef void FockspaceRoutine(void);

/* The symbol fockspaceParpack. */
typedef struct {
  int version;
  /* Keeps the site's BLAS from starting threads beside those of the core. Call it before each routine. */
  void (*useOneThread)(void);
  FockspaceRoutine *pdsaupd, *pdseupd, *pdnaupd, *pdneupd, *pznaupd, *pzneupd;
} FockspaceParpack;
