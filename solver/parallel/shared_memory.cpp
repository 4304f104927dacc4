#include "solver/parallel/shared_memory.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

namespace rbc {
namespace {

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

// How a neighbour finds a rank's memory. Without bytes, there is none.
struct Address {
  pid_t process = 0;
  int descriptor = 0;
  dev_t device = 0;
  ino_t inode = 0;
  Index bytes = 0;
};

int nameless_file() {
#ifdef MFD_CLOEXEC
  return ::memfd_create("rbc_dns", MFD_CLOEXEC);
#else
  return -1;
#endif
}

// `ulimit -f` applies to these files too, and `ulimit -v` would count all the neighbours' memory.
bool limits_allow(Index bytes) {
  rlimit file{};
  rlimit space{};
  return ::getrlimit(RLIMIT_FSIZE, &file) == 0 && file.rlim_cur >= static_cast<rlim_t>(bytes) &&
         ::getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur == RLIM_INFINITY;
}

// Taking the pages now places them near this rank. If they are refused, that is an error here and
// not a signal later.
Address reserve(const Descriptor& file, Index bytes) {
  struct stat status {};
  if (!limits_allow(bytes) || ::fstat(file.number(), &status) != 0 ||
      ::posix_fallocate(file.number(), 0, bytes) != 0) {
    return {};
  }
  return {::getpid(), file.number(), status.st_dev, status.st_ino, bytes};
}

// Ranks in separate containers number their processes apart, so the path may lead elsewhere.
void* map_address(const Address& address) {
  const std::string path = fmt::format("/proc/{}/fd/{}", address.process, address.descriptor);
  struct stat status {};
  if (address.bytes == 0 || ::stat(path.c_str(), &status) != 0 || status.st_dev != address.device ||
      status.st_ino != address.inode) {
    return nullptr;
  }
  const Descriptor file(::open(path.c_str(), O_RDWR | O_CLOEXEC));
  void* memory =
      ::mmap(nullptr, address.bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file.number(), 0);
  return memory == MAP_FAILED ? nullptr : memory;  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace

SharedMemory::SharedMemory(Index bytes, const Communicator& neighbours, Route route)
    : mappings_(route == Route::shared_memory ? map_all(bytes, neighbours)
                                              : std::vector<Mapping>()),
      private_(is_shared() ? 0 : bytes),
      own_(is_shared() ? of(neighbours.rank()) : private_.data()) {}

std::vector<SharedMemory::Mapping> SharedMemory::map_all(Index bytes,
                                                         const Communicator& neighbours) {
  if (neighbours.size() == 1) return {};
  const Descriptor file(nameless_file());
  const Address mine = reserve(file, bytes);
  std::vector<Address> addresses(neighbours.size());
  check_mpi(MPI_Allgather(&mine, sizeof mine, MPI_BYTE, addresses.data(), sizeof mine, MPI_BYTE,
                          neighbours.handle()),
            "MPI_Allgather");
  std::vector<Mapping> mappings;
  bool denied = false;
  for (const Address& address : addresses) {
    denied |= mappings.emplace_back(map_address(address), Unmap{address.bytes}) == nullptr;
  }
  if (neighbours.max(denied ? 1 : 0) > 0) mappings.clear();  // by now all have opened the file
  return mappings;
}

void SharedMemory::Unmap::operator()(void* memory) const { ::munmap(memory, bytes); }

}  // namespace rbc
