rbc_library(support datasets.cpp files.cpp stencil.cpp text.cpp version.cpp
            case/problems.cpp)
target_compile_definitions(rbc_support PRIVATE RBC_VERSION="${PROJECT_VERSION}")
target_link_libraries(rbc_support PUBLIC fmt::fmt)

add_subdirectory(mpi)
