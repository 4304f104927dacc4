// A file that all ranks write together, and that appears whole or not at all.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "support/mpi/communicator.hpp"
#include "support/mpi/hdf5.hpp"

namespace rbc {

/// Everything is collective, and throws FileError on every rank or on none.
///
/// MPI-IO reports a full disk badly: it may hang, or lose data in silence. So the root alone lays
/// the file out and claims its room, the ranks only fill the arrays, and those are read back.
class SharedFile {
 public:
  /// `lay_out` runs on the root. It creates every dataset, and writes those that are not shared.
  SharedFile(std::filesystem::path path, const Communicator& world,
             const std::function<void(const hdf5::File&)>& lay_out);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;

  /// Fills an array from every rank's part of it, and gives it a checksum.
  void write(const std::string& name, const hdf5::Hyperslab& part, std::span<const double> values);

  /// Syncs and verifies the file, then gives it its name.
  void finish();

 private:
  /// The file under its passing name, which the root removes unless it was renamed.
  struct Aside {
    Aside(const std::filesystem::path& final_path, const Communicator& world);
    ~Aside();
    Aside(const Aside&) = delete;
    Aside& operator=(const Aside&) = delete;

    std::string path;
    bool owned;
  };

  std::filesystem::path path_;
  const Communicator& world_;
  Aside aside_;
  std::optional<hdf5::File> file_;
  std::vector<std::string> written_;
};

}  // namespace rbc
