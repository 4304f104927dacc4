rbc_library(fields checkpoint.cpp checksum.cpp header.cpp load.cpp shared_file.cpp snapshot.cpp
            source_planes.cpp xdmf.cpp)
target_link_libraries(rbc_fields PUBLIC rbc::solver PRIVATE PkgConfig::FFTW3 PkgConfig::XXHASH)
