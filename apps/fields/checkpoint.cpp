#include "apps/fields/checkpoint.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "apps/fields/checksum.hpp"
#include "apps/fields/shared_file.hpp"
#include "support/mpi/collective.hpp"

namespace rbc {
namespace {

// Each rank measures its own plans. The root gets them all, each ended by a zero byte.
std::string gather_wisdom(const Communicator& world) {
  const std::string own = export_fft_wisdom();
  const int length = static_cast<int>(own.size()) + 1;
  std::vector<int> lengths(world.size());
  check_mpi(MPI_Gather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, 0, world.handle()),
            "MPI_Gather");
  std::vector<int> starts(world.size());
  std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
  std::string all(starts.back() + lengths.back(), '\0');
  check_mpi(MPI_Gatherv(own.c_str(), length, MPI_CHAR, all.data(), lengths.data(), starts.data(),
                        MPI_CHAR, 0, world.handle()),
            "MPI_Gatherv");
  return all;
}

// Ranks beyond those that wrote the checkpoint begin the list again.
std::string wisdom_of_rank(const std::string& all, int rank) {
  const Index writers = std::ranges::count(all, '\0');
  if (writers == 0) return {};
  std::size_t start = 0;
  for (Index i = 0; i < rank % writers; ++i) start = all.find('\0', start) + 1;
  return all.substr(start, all.find('\0', start) - start);
}

void write_checked_bytes(const hdf5::File& file, const std::string& name,
                         const std::string& bytes) {
  file.write_bytes(name, bytes);
  set_checksum(file.dataset(name), checksum(bytes));
}

std::string read_checked_bytes(const hdf5::File& file, const std::string& name) {
  std::string bytes = file.read_bytes(name);
  require_checksum(file.dataset(name), checksum(bytes));
  return bytes;
}

// To fall back from a file that is sound but too new would throw its work away.
void refuse_newer_format(const std::filesystem::path& path) {
  try {
    read_field_header(path);
  } catch (const NewerFormat&) {
    throw;
  } catch (const FileError&) {
    return;
  }
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, Solver& solver, const Case& settings,
                      const Instant& now, const std::string& statistics) {
  const Grid& grid = solver.grid();
  const hdf5::Shape shape = state_array_shape(grid.x.points, grid.y.points, grid.nz());
  const std::vector<std::string> names = state_array_names();
  const std::string wisdom = gather_wisdom(solver.world());
  SharedFile shared(path, solver.world(), [&](const hdf5::File& file) {
    write_field_header(file, FieldKind::checkpoint, settings, grid.z, now);
    write_checked_bytes(file, "fft_wisdom", wisdom);
    write_checked_bytes(file, "statistics", statistics);
    for (const std::string& name : names) set_checksum(file.create_dataset(name, shape), 0);
  });
  for (const StateField field : {StateField::w, StateField::vorticity, StateField::temperature}) {
    const SpectralSlab slab = solver.get(field);
    // The standard lays a complex number out as its real and imaginary parts.
    // NOLINTNEXTLINE(*-reinterpret-cast)
    const auto* parts = reinterpret_cast<const double*>(slab.values.data());
    shared.write(names[static_cast<std::size_t>(field)], {slab.z, {0, shape[1]}, slab.mx, {0, 2}},
                 {parts, 2 * slab.values.size()});
  }
  shared.finish();
}

Checkpoint read_checkpoint(const std::filesystem::path& path, const Communicator& world) {
  Checkpoint checkpoint;
  checkpoint.path = path;
  on_every_rank(world, [&] {
    const FieldHeader header = read_field_header(path);
    if (header.kind != FieldKind::checkpoint || !header.settings) {
      throw FileError(path.string() + " is not a checkpoint");
    }
    checkpoint.settings = *header.settings;
    checkpoint.now = header.now;
  });
  std::string wisdom;
  on_root(world, [&] {
    const hdf5::File file = hdf5::File::open(path);
    wisdom = read_checked_bytes(file, "fft_wisdom");
    checkpoint.statistics = read_checked_bytes(file, "statistics");
  });
  verify_arrays(path, state_array_names(), world);
  world.broadcast(wisdom);
  checkpoint.wisdom = wisdom_of_rank(wisdom, world.rank());
  checkpoint.sampled = world.max(checkpoint.statistics.empty() ? 0 : 1) > 0;
  return checkpoint;
}

std::optional<Checkpoint> newest_sound_checkpoint(
    const std::filesystem::path& folder, const Communicator& world,
    const std::function<void(const std::string&)>& warn) {
  std::vector<NumberedFile> files;
  on_root(world, [&] { files = numbered_files(folder, FieldKind::checkpoint); });
  const auto count = static_cast<Index>(world.max(static_cast<double>(files.size())));
  if (count == 0) return std::nullopt;
  for (Index i = count - 1; i >= 0; --i) {
    std::string path = world.is_root() ? files[i].path.string() : "";
    world.broadcast(path);
    on_root(world, [&] { refuse_newer_format(path); });
    try {
      return read_checkpoint(path, world);
    } catch (const FileError& error) {
      warn("the checkpoint " + path + " is damaged: " + error.what());
    }
  }
  throw FileError("no checkpoint in " + folder.string() +
                  " is sound. Nothing was changed; restore one from a copy, or start a new run "
                  "from a snapshot with initial.from and another output.directory");
}

}  // namespace rbc
