// Bluestein's identity 2jk = j² + k² − (k − j)² turns the transform into a convolution, whose length can be a
// power of two. Eigen's FFT alone would take size² steps for a prime size.
#include "greens/fourier_transform.hpp"

#include <bit>
#include <unsupported/Eigen/FFT>

namespace fockspace::greens {

struct FourierTransform::Convolution {
  explicit Convolution(std::size_t length) : kernel(length), signal(length), spectrum(length) {}

  void transformSignal() { fft.fwd(spectrum.data(), signal.data(), Eigen::Index(signal.size())); }

  Eigen::FFT<double> fft;
  std::vector<Complex> kernel, signal, spectrum;
};

FourierTransform::FourierTransform(std::size_t size)
    : chirp_(size), convolution_(std::make_unique<Convolution>(std::bit_ceil(2 * size))) {
  auto& signal = convolution_->signal;
  for (std::size_t j = 0; j < size; ++j) {
    signal[j] = halfTurns(j * j, size);
    if (j > 0) signal[signal.size() - j] = signal[j];  // at −j
    chirp_[j] = std::conj(signal[j]);
  }
  convolution_->transformSignal();
  convolution_->kernel = convolution_->spectrum;
}

FourierTransform::~FourierTransform() = default;

void FourierTransform::apply(std::vector<Complex>& values) {
  auto& [fft, kernel, signal, spectrum] = *convolution_;
  std::ranges::fill(signal, 0);
  for (std::size_t j = 0; j < values.size(); ++j) signal[j] = values[j] * chirp_[j];
  convolution_->transformSignal();
  for (std::size_t k = 0; k < kernel.size(); ++k) spectrum[k] *= kernel[k];
  fft.inv(signal.data(), spectrum.data(), Eigen::Index(signal.size()));
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = signal[k] * chirp_[k];
}

}  // namespace fockspace::greens
