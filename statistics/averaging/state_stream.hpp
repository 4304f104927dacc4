// The recorder's state as a stream of 64-bit numbers and arrays, in the machine's byte order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "statistics/averaging/block.hpp"
#include "support/errors.hpp"

namespace rbc {

/// Takes the next piece of a stream of bytes.
using ByteSink = std::function<void(std::span<const std::byte>)>;

/// Fills the span with the next piece of a stream of bytes, or throws.
using ByteSource = std::function<void(std::span<std::byte>)>;

template <class Byte, class Transfer>
void transfer_in_pieces(std::span<Byte> bytes, const Transfer& transfer) {
  constexpr std::size_t piece = std::size_t{1} << 30;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    transfer(bytes.subspan(at, std::min(piece, bytes.size() - at)));
  }
}

class StateWriter {
 public:
  explicit StateWriter(ByteSink sink) : sink_(std::move(sink)) {}

  template <class Plain>
  void put(const Plain& value) {
    sink_(std::as_bytes(std::span(&value, 1)));
  }

  template <class Real>
  void put_array(const std::vector<Real>& values) {
    transfer_in_pieces(std::as_bytes(std::span(values)), sink_);
  }

 private:
  ByteSink sink_;
};

class StateReader {
 public:
  explicit StateReader(ByteSource source) : source_(std::move(source)) {}

  template <class Plain>
  Plain get() {
    Plain value{};
    source_(std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }

  template <class Real>
  void get_array(std::vector<Real>& values, Index size) {
    values.resize(size);
    transfer_in_pieces(std::as_writable_bytes(std::span(values)), source_);
  }

  static void require(bool sound) {
    if (!sound) throw FileError("the statistics in the checkpoint are damaged");
  }

 private:
  ByteSource source_;
};

}  // namespace rbc
