rbc_library(results results.cpp)
target_link_libraries(rbc_results PUBLIC rbc::statistics nlohmann_json::nlohmann_json)
