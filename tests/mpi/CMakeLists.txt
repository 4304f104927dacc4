rbc_test(mpi SOURCES files_test.cpp LIBRARIES rbc::mpi RANKS 3)
