#include "algebra/rewriter_body.hpp"

namespace fockspace::algebra {

template class Rewriter<Coefficient>;

}  // namespace fockspace::algebra
