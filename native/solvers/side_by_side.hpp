// Work that is too small to share among threads, done as several pieces at once with one thread for each.
#pragma once

#include "runtime/context.hpp"

namespace fockspace {

// Runs body(piece, own) for each piece, with a Context of its own that has one thread and an equal share of
// the spare memory. So what a piece does cannot depend on the job's threads. Nor does what the caller sees:
// the reports of progress follow afterwards, in the order of the pieces, and so does the first Error.
void runSideBySide(std::size_t pieces, const Context& context,
                   const std::function<void(std::size_t piece, const Context& own)>& body);

// Runs body(k, context) for bases of these dimensions: small ones side by side if memory is ample, and the
// others in turn, on the job's own Context.
void runForEachBasis(const std::vector<std::size_t>& dimensions, const Context& context,
                     const std::function<void(std::size_t k, const Context&)>& body);

// One piece as in runSideBySide, on the job's own thread and with all its spare memory. Reports pass at once.
void runOnOneThread(const Context& context, const std::function<void(const Context& own)>& body);

}  // namespace fockspace
