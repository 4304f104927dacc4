#include "apps/fields/shared_file.hpp"

#include <fcntl.h>

#include <algorithm>
#include <utility>

#include "apps/fields/checksum.hpp"
#include "support/files.hpp"
#include "support/mpi/collective.hpp"

namespace rbc {

SharedFile::Aside::Aside(const std::filesystem::path& final_path, const Communicator& world)
    : path(aside_path(final_path)), owned(world.is_root()) {
  world.broadcast(path);
}

SharedFile::Aside::~Aside() {
  std::error_code ignored;
  if (owned) std::filesystem::remove(path, ignored);
}

SharedFile::SharedFile(std::filesystem::path path, const Communicator& world,
                       const std::function<void(const hdf5::File&)>& lay_out)
    : path_(std::move(path)), world_(world), aside_(path_, world) {
  on_root(world_, [&] {
    make_directory(std::filesystem::absolute(path_).parent_path());
    hdf5::File file = hdf5::File::create(aside_.path);
    lay_out(file);
    file.close();
    OpenFile(aside_.path, O_WRONLY).reserve();
  });
  // A node that cannot see the file would leave the others waiting in MPI_File_open.
  on_every_rank(world_, [&] { const OpenFile reachable(aside_.path, O_WRONLY); });
  on_every_rank(world_, [&] { file_.emplace(hdf5::File::share(aside_.path, world_)); });
}

void SharedFile::write(const std::string& name, const hdf5::Hyperslab& part,
                       std::span<const double> values) {
  std::optional<hdf5::Dataset> array;
  std::uint64_t sum = 0;
  on_every_rank(world_, [&] {
    array.emplace(file_->dataset(name));
    sum = checksum(array->shape(), part, values);
  });
  sum = sum_over_ranks(sum, world_);

  // Transfers of 2 GiB fail in some MPI libraries, so a large part goes a few planes at a time.
  constexpr Index most_values = Index{1} << 26;
  const auto largest = static_cast<Index>(world_.max(static_cast<double>(values.size())));
  const Index pieces = largest / most_values + 1;
  const Index plane = std::ssize(values) / std::max<Index>(part[0].size(), 1);
  for (Index piece = 0; piece < pieces; ++piece) {
    hdf5::Hyperslab planes = part;
    planes[0] = share(part[0], pieces, piece);
    const Index first = (planes[0].begin - part[0].begin) * plane;
    on_every_rank(world_,
                  [&] { array->write(planes, values.subspan(first, planes[0].size() * plane)); });
  }
  on_every_rank(world_, [&] { set_checksum(*array, sum); });
  written_.push_back(name);
}

void SharedFile::finish() {
  on_every_rank(world_, [&] { file_->close(); });
  on_every_rank(world_, [&] { OpenFile(aside_.path, O_WRONLY).sync(); });
  verify_arrays(aside_.path, written_, world_);
  on_root(world_, [&] { put_in_place(aside_.path, path_); });
}

}  // namespace rbc
