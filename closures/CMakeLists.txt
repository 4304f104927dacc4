rbc_library(closures
  banded.cpp closure.cpp flow.cpp library.cpp shells.cpp typed.cpp
  papers/girimaji.cpp papers/otic.cpp papers/riahi.cpp papers/riahi_studies.cpp
  papers/woerner.cpp papers/ye.cpp
  scoring/assess.cpp scoring/fit_across.cpp scoring/least_squares.cpp scoring/score.cpp
  scoring/trial.cpp)
target_link_libraries(rbc_closures PUBLIC rbc::support Eigen3::Eigen)

# Every file here parses Eigen, so compiling them as one is several times faster.
set_target_properties(rbc_closures PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
