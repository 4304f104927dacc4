# Kept apart from rbc::support so that the closures link no MPI.
rbc_library(mpi communicator.cpp)
target_link_libraries(rbc_mpi PUBLIC rbc::support MPI::MPI_CXX)
