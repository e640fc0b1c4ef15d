#include "algebra/term_sum_body.hpp"

namespace fockspace::algebra {

template class WordSum<Coefficient>;

}  // namespace fockspace::algebra
