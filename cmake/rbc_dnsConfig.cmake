# find_package(rbc_dns) gives the targets rbc::NAME that docs/install.md lists.
include(CMakeFindDependencyMacro)

set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)
find_dependency(fmt)
find_dependency(Eigen3 3.3 NO_MODULE)
find_dependency(nlohmann_json)
find_dependency(PkgConfig)
pkg_check_modules(FFTW3 REQUIRED QUIET IMPORTED_TARGET fftw3)
pkg_check_modules(MUPARSER REQUIRED QUIET IMPORTED_TARGET muparser)
pkg_check_modules(XXHASH REQUIRED QUIET IMPORTED_TARGET libxxhash)

include("${CMAKE_CURRENT_LIST_DIR}/rbc_dnsTargets.cmake")
