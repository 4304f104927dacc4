rbc_test(averaging SOURCES errors_test.cpp prandtl_test.cpp recorder_test.cpp
         stationarity_test.cpp verdict_test.cpp
         LIBRARIES rbc::statistics)
