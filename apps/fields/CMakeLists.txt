rbc_library(fields checkpoint.cpp checksum.cpp header.cpp load.cpp saved_statistics.cpp
            saved_wisdom.cpp shared_file.cpp snapshot.cpp source_planes.cpp xdmf.cpp)
target_link_libraries(rbc_fields PUBLIC rbc::solver PRIVATE PkgConfig::FFTW3 PkgConfig::XXHASH)
