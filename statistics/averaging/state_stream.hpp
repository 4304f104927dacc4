// The recorder's state as a stream of 64-bit numbers and arrays, in the machine's byte order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "statistics/averaging/block.hpp"
#include "support/errors.hpp"

namespace rbc {

/// Takes the next piece of a stream of bytes.
using ByteSink = std::function<void(std::span<const std::byte>)>;

/// Fills the span with the next piece of a stream of bytes, or throws.
using ByteSource = std::function<void(std::span<std::byte>)>;

/// Both keep a reference to the text.
inline ByteSink sink_into(std::string& text) {
  return [&text](std::span<const std::byte> piece) {
    text.resize(text.size() + piece.size());
    std::ranges::copy(piece, std::as_writable_bytes(std::span(text)).last(piece.size()).begin());
  };
}

inline ByteSource source_from(const std::string& text) {
  return [rest = std::as_bytes(std::span(text))](std::span<std::byte> piece) mutable {
    if (piece.size() > rest.size()) throw FileError("the checkpoint's statistics end too soon");
    std::ranges::copy(rest.first(piece.size()), piece.begin());
    rest = rest.subspan(piece.size());
  };
}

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
  void put_values(std::span<const Real> values) {
    transfer_in_pieces(std::as_bytes(values), sink_);
  }

  template <class Real>
  void put_array(const std::vector<Real>& values) {
    put_values(std::span(values));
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
  void get_values(std::span<Real> values) {
    transfer_in_pieces(std::as_writable_bytes(values), source_);
  }

  template <class Real>
  void get_array(std::vector<Real>& values, Index size) {
    values.resize(size);
    get_values(std::span(values));
  }

  static void require(bool sound) {
    if (!sound) throw FileError("the statistics in the checkpoint are damaged");
  }

 private:
  ByteSource source_;
};

}  // namespace rbc
