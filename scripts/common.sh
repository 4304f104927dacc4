# What scripts/demo and scripts/test share. It is sourced, not run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${RBC_BUILD_DIR:-$root/build}

smallest() { printf '%s\n' "$@" | sort -n | head -n 1; }

# The processors that this shell may use, within a container's quota.
processors() {
  local count quota=max period
  count=$(env -u OMP_NUM_THREADS nproc)
  [[ ! -r /sys/fs/cgroup/cpu.max ]] || read -r quota period </sys/fs/cgroup/cpu.max
  [[ $quota == max ]] || count=$(smallest "$count" $(((quota + period - 1) / period)))
  echo "$count"
}

# Configures with these CMake options. A new tree compiles each target as one file, which is
# several times quicker; one that exists keeps its own choice.
configure() {
  local fresh=()
  [[ -f $build/CMakeCache.txt ]] || fresh=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)
  cmake -S "$root" -B "$build" "${fresh[@]}" "$@"
}

# Builds with as many compilers at once as there is memory for, at 1.5 GB each.
compile() {
  local room
  room=$(awk '/^MemAvailable/ { n = int($2 / 1500000); print (n < 1 ? 1 : n) }' /proc/meminfo)
  cmake --build "$build" --parallel "$(smallest "$(processors)" "$room")" "$@"
}
