// Writes statistics.h5, which is both HDF5 and netCDF-4.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "statistics/averaging/averages.hpp"

namespace rbc {

/// The file is written aside, and takes its name only in `commit`, so that a reader always finds a
/// whole one. Groups come into being as paths name them. Failures are FileErrors.
class StatisticsFile {
 public:
  /// Starts the file with the axes, the averages and their errors.
  StatisticsFile(const std::filesystem::path& path, const Averages& averages);
  ~StatisticsFile();
  StatisticsFile(const StatisticsFile&) = delete;
  StatisticsFile& operator=(const StatisticsFile&) = delete;

  /// A further coordinate, at the root.
  void add_axis(const Axis& axis);

  /// Uses the path, long name, formula and axes of `quantity`. With `errors` it adds PATH_error.
  void add(const Quantity& quantity, std::span<const double> values,
           std::span<const double> errors = {});

  /// On a dataset that was added, or else on a group; "/" is the root.
  void set_attribute(const std::string& path, const std::string& name, const std::string& text);
  void set_attribute(const std::string& path, const std::string& name, double number);

  void commit();

 private:
  class Writer;
  std::unique_ptr<Writer> writer_;
};

}  // namespace rbc
