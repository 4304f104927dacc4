// What must hold for any bytes given as a case file. docs/development.md shows how to fuzz it.
#include <cstdint>
#include <stdexcept>

#include "support/case/case.hpp"

/// Throws unless the bytes are refused, or give a case whose resolved text reads back the same.
// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  const rbc::CaseReading reading = rbc::read_case(bytes, "fuzz.ini");
  if (!reading.problems.report().empty()) return 0;
  const std::string text = rbc::case_text(reading.values);
  if (rbc::case_text(rbc::load_case(text, "again.ini")) != text) {
    throw std::logic_error("the resolved case reads back differently:\n" + text);
  }
  return 0;
}
