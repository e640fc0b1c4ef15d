// Distributed vectors, for lib/loperator.
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/communicator_argument.hpp"
#include "addon/job.hpp"
#include "distributed/distributed_operator.hpp"
#include "distributed/shares.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

// (basis, communicator)
Napi::Value basisShare(Info info) {
  const Share share = shareOf(*fromHandle<Basis>(info[0]), fromHandle<Communicator>(info[1]).get(),
                              foregroundContext(info.Env()));
  auto result = Napi::Object::New(info.Env());
  result["start"] = double(share.begin);
  result["end"] = double(share.begin + share.size);
  return result;
}

// (basis, share, whole, communicator)
Napi::Value gather(Info info) {
  const Context context = foregroundContext(info.Env());
  const auto layout = distributableLayout(*fromHandle<Basis>(info[0]), context);
  const auto comm = fromHandle<Communicator>(info[3]);
  const auto share = readVector(info[1], shareOf(*layout, *comm).size);
  Fingerprint().add(*layout).add(share.isComplex).requireSame(*comm, context);
  gatherShares(*layout, {share.data, share.isComplex}, readVector(info[2], layout->size()).data, *comm,
               context);
  return info.Env().Undefined();
}

// (basis, whole on rank 0, share, communicator)
Napi::Value scatter(Info info) {
  const Context context = foregroundContext(info.Env());
  const auto layout = distributableLayout(*fromHandle<Basis>(info[0]), context);
  const auto comm = fromHandle<Communicator>(info[3]);
  Fingerprint().add(*layout).requireSame(*comm, context);
  scatterShares(*layout, comm->rank() == 0 ? readVector(info[1], layout->size()).data : nullptr,
                readVector(info[2], shareOf(*layout, *comm).size), *comm, context);
  return info.Env().Undefined();
}

// (operator, communicator)
Napi::Value distributeOperator(Info info) {
  return makeHandle(info.Env(), std::make_shared<DistributedOperator>(fromHandle<BoundOperator>(info[0]),
                                                                      fromHandle<Communicator>(info[1])));
}

// (re, im, communicator)
Napi::Value sumOverRanks(Info info) {
  double parts[] = {info[0].As<Napi::Number>(), info[1].As<Napi::Number>()};
  fromHandle<Communicator>(info[2])->allReduce(foregroundContext(info.Env()), parts,
                                               Communicator::Reduction::sum);
  auto result = Napi::Object::New(info.Env());
  result["re"] = parts[0];
  result["im"] = parts[1];
  return result;
}

const Export bindings[] = {{"basisShare", basisShare},
                           {"gatherShares", gather},
                           {"scatterShares", scatter},
                           {"distributeOperator", distributeOperator},
                           {"sumOverRanks", sumOverRanks}};

}  // namespace
}  // namespace fockspace::addon
