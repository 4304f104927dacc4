// The entry point of tests that run under mpiexec. Only the root reports what passes.
#include <gtest/gtest.h>

#include "support/mpi/communicator.hpp"

int main(int argc, char** argv) {
  const rbc::MpiSession session;
  const rbc::Communicator world;
  if (!world.is_root()) testing::GTEST_FLAG(brief) = true;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
