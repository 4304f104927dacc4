// rbc_post list: the datasets of a run.
#include <fmt/core.h>

#include <set>

#include "apps/post/table.hpp"
#include "statistics/derived/derived.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"

namespace rbc {

void print_list(const std::string& run, const std::string& prefix) {
  const StoredRun stored(run);
  std::vector<Quantity> quantities = catalogue_with_derived(stored.layout()).quantities;
  if (std::string_view("closures/").starts_with(prefix) || prefix.starts_with("closures/")) {
    Averages averages = stored.averages(stored.light_layout());
    const auto before = std::ssize(averages.catalogue.quantities);
    add_closure_datasets(averages, closure_settings_of(run));
    const std::vector<Quantity>& all = averages.catalogue.quantities;
    quantities.insert(quantities.end(), all.begin() + before, all.end());
  }

  std::string text;
  std::set<std::string> groups;
  for (const Quantity& quantity : quantities) {
    groups.insert(quantity.path.substr(0, quantity.path.rfind('/')));
    if (!quantity.path.starts_with(prefix)) continue;
    text +=
        fmt::format("{:<48} {:<14} {}: {}\n", quantity.path, "[" + joined(quantity.axes, ",") + "]",
                    quantity.long_name, quantity.formula);
  }
  if (text.empty()) {
    throw InputError("no dataset starts with " + in_quotes(prefix) +
                     did_you_mean(prefix, {groups.begin(), groups.end()}));
  }
  fmt::print("{}", text);
}

}  // namespace rbc
