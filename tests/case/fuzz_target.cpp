#include "tests/case/fuzz_target.hpp"

#include <stdexcept>

#include "support/case/case.hpp"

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
