rbc_library(support datasets.cpp stencil.cpp)
target_link_libraries(rbc_support PUBLIC fmt::fmt)

add_subdirectory(mpi)
