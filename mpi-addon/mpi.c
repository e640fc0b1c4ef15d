/* The site's MPI as a table of functions. All else, from chunks to checks, is in native/mpi. */
#include <mpi.h>
#include <stddef.h>

#include "mpi/tables.h"

_Static_assert(sizeof(MPI_Request) <= sizeof(FockspaceRequest), "an MPI_Request must fit");
_Static_assert(MPI_MAX_ERROR_STRING <= 1024, "a message of MPI must fit");

#define RETURN_IF_FAILED(call)            \
  do {                                    \
    const int code = (call);              \
    if (code != MPI_SUCCESS) return code; \
  } while (0)

/* Copies of MPI_COMM_WORLD, so that the messages of another library in the process never meet ours. */
static MPI_Comm world, node, parpack;
static int wasStartedByOthers;

static int start(FockspacePlace* place) {
  int level = MPI_THREAD_SINGLE;
  RETURN_IF_FAILED(MPI_Initialized(&wasStartedByOthers));
  RETURN_IF_FAILED(wasStartedByOthers ? MPI_Query_thread(&level)
                                      : MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level));
  place->allowsThreads = level >= MPI_THREAD_SERIALIZED;
  RETURN_IF_FAILED(MPI_Comm_dup(MPI_COMM_WORLD, &world));
  RETURN_IF_FAILED(MPI_Comm_dup(MPI_COMM_WORLD, &parpack));
  RETURN_IF_FAILED(MPI_Comm_set_errhandler(world, MPI_ERRORS_RETURN));
  RETURN_IF_FAILED(MPI_Comm_rank(world, &place->rank));
  RETURN_IF_FAILED(MPI_Comm_size(world, &place->size));
  RETURN_IF_FAILED(MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  place->fortranHandle = MPI_Comm_c2f(parpack);
  return MPI_Comm_size(node, &place->ranksOnNode);
}

static int finish(void) { return wasStartedByOthers ? 0 : MPI_Finalize(); }

static void abortAll(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

static void describeError(int code, char* text) {
  int length = 0;
  MPI_Error_string(code, text, &length);
}

static int allGatherOnNode(const void* mine, int bytes, void* all) {
  return MPI_Allgather(mine, bytes, MPI_BYTE, all, bytes, MPI_BYTE, node);
}

static int beginSend(const void* data, int bytes, int peer, FockspaceRequest* request) {
  return MPI_Isend(data, bytes, MPI_BYTE, peer, 0, world, (MPI_Request*)request);
}

static int beginReceive(void* data, int bytes, int peer, FockspaceRequest* request) {
  return MPI_Irecv(data, bytes, MPI_BYTE, peer, 0, world, (MPI_Request*)request);
}

static int beginBroadcast(void* data, int bytes, int root, FockspaceRequest* request) {
  return MPI_Ibcast(data, bytes, MPI_BYTE, root, world, (MPI_Request*)request);
}

static int beginAllGather(const void* mine, int bytes, void* all, FockspaceRequest* request) {
  return MPI_Iallgather(mine, bytes, MPI_BYTE, all, bytes, MPI_BYTE, world, (MPI_Request*)request);
}

static int test(FockspaceRequest* request, int* isDone) {
  return MPI_Test((MPI_Request*)request, isDone, MPI_STATUS_IGNORE);
}

const FockspaceMpi fockspaceMpi = {
    .version = FOCKSPACE_MPI_VERSION,
    .start = start,
    .finish = finish,
    .abort = abortAll,
    .describeError = describeError,
    .allGatherOnNode = allGatherOnNode,
    .send = beginSend,
    .receive = beginReceive,
    .broadcast = beginBroadcast,
    .allGather = beginAllGather,
    .test = test,
};
