// Runs native work for JavaScript, at once or on a thread of its own. lib/runtime/job.ts is the other half.
#pragma once

#include <napi.h>

#include <functional>

#include "runtime/context.hpp"

namespace fockspace::addon {

// Makes a JavaScript value, on the JavaScript thread.
using Delivery = std::function<Napi::Value(Napi::Env)>;

class Job {
 public:
  virtual const Context& context() const = 0;
  virtual bool isBackground() const = 0;

  // Passes a value to the task's `onRequest` on the JavaScript thread, and waits until `useAnswer` has seen
  // what it returned. Throws Aborted if it threw.
  virtual void request(const Delivery& question, const std::function<void(Napi::Value)>& useAnswer) = 0;

 protected:
  ~Job() = default;
};

// Work in the background may outlive its JavaScript thread, so it must own all that it reads, and neither it
// nor its Delivery may hold a Napi value or reference.
using Work = std::function<Delivery(Job&)>;

// `control` is a JobControl. Returns the result, or for a background job a function that aborts it.
Napi::Value runJob(Napi::Value control, Work work);

// For short work on the JavaScript thread that needs no JobControl.
Context foregroundContext(Napi::Env env, int threads = 0);

}  // namespace fockspace::addon
