// Checked calls of the HDF5 library, for the files that implement hdf5.hpp.
#pragma once

#include <hdf5.h>

#include <string>
#include <string_view>

#include "support/mpi/hdf5.hpp"

namespace rbc::hdf5 {

/// What is being attempted, so that a failure reads "cannot ACTION PLACE: CAUSE".
struct Attempt {
  std::string_view action;
  std::string place;

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_with_library_cause() const;

  /// Passes on the result of a call, unless that is negative.
  template <class Result>
  Result operator()(Result result) const {
    if (result < 0) fail_with_library_cause();
    return result;
  }
};

/// Owns a short-lived identifier: a dataspace, a type, an attribute or a property list.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() { H5Idec_ref(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  [[nodiscard]] hid_t operator*() const { return id_; }

 private:
  hid_t id_;
};

Handle make_space(const Shape& shape, const Attempt& checked);

}  // namespace rbc::hdf5
