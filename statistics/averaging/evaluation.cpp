#include "statistics/averaging/evaluation.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "statistics/averaging/uncertainty.hpp"
#include "statistics/derived/derived.hpp"

namespace rbc {
namespace {

bool runs_in_z(const Quantity& quantity) {
  return !quantity.axes.empty() && quantity.axes.front() == "z";
}

// Averages each plane with the image of its opposite under z -> 1 - z.
void fold_values(std::vector<double>& values, Parity parity, Index nz) {
  const Index width = std::ssize(values) / nz;
  const auto image = [parity](double value) {
    if (parity == Parity::complement) return 1 - value;
    return parity == Parity::odd ? -value : value;
  };
  for (Index z = 0; 2 * z < nz; ++z) {
    for (Index i = 0; i < width; ++i) {
      double& lower = values[z * width + i];
      double& upper = values[(nz - 1 - z) * width + i];
      const double folded = (lower + image(upper)) / 2;
      upper = image(folded);
      lower = folded;
    }
  }
}

class Evaluation {
 public:
  Evaluation(const Layout& layout, const Span& span, const RecordSource& record_of, bool fold)
      : layout_(layout), record_of_(record_of) {
    result_.window.physics = layout.physics;
    result_.window.grid = layout.grid;
    result_.catalogue.axes = layout.catalogue.axes;
    result_.span = span;
    result_.folded = fold;
    for (const Axis& axis : layout.catalogue.axes) result_.window.mean.set(axis.name, axis.values);
  }

  void add_sampled(std::size_t q) {
    const Quantity& quantity = layout_.catalogue.quantities[q];
    if (quantity.size == 0) return;
    if (result_.folded && runs_in_z(quantity) && quantity.parity == Parity::none) return;
    Record record = record_of_(q);
    known_[quantity.path].time = correlation_time_from_scatter(record.stretches);
    known_[quantity.path].sampled = q;
    Replicates replicates = replicates_of(record, quantity);
    store(quantity, std::move(record.mean), std::move(replicates));
  }

  void add_derived(const Derived& derived, const Quantity& quantity) {
    std::set<std::string> inputs;
    std::vector<double> mean =
        derived.evaluate(layout_, [&](const std::string& path) -> const std::vector<double>& {
          if (known_.contains(path)) inputs.insert(path);
          return result_.window.mean.at(path);
        });
    double& time = known_[quantity.path].time;
    for (const std::string& path : inputs)
      time += known_[path].time / static_cast<double>(inputs.size());
    store(quantity, std::move(mean), derived_replicates(derived, inputs));
  }

  /// Passes over those whose inputs were not sampled, and those that a reduced run has ready made.
  void add_derived() {
    const Catalogue possible =
        catalogue_with_derived({layout_.physics, layout_.grid, result_.catalogue});
    for (const Derived& derived : derived_datasets(layout_.physics)) {
      const Quantity* quantity = find_quantity(possible, derived.quantity.path);
      if (quantity != nullptr && !known_.contains(quantity->path)) add_derived(derived, *quantity);
    }
  }

  Averages finish() {
    Window& window = result_.window;
    for (auto& [path, dataset] : known_) {
      if (dataset.coarse) continue;
      window.replicates.resize(dataset.replicates.size());
      for (std::size_t r = 0; r < window.replicates.size(); ++r) {
        window.replicates[r].set(path, std::move(dataset.replicates[r]));
      }
      if (path == "moments/k" || path == "moments/tt" || path == "moments/wt") {
        window.error_inflation = std::max(window.error_inflation, dataset.inflation);
      }
    }
    for (Datasets& replicate : window.replicates) {
      for (const Axis& axis : layout_.catalogue.axes) replicate.set(axis.name, axis.values);
    }
    return std::move(result_);
  }

 private:
  struct Known {
    std::size_t sampled = 0;  ///< its index in the layout, unless it is derived
    double time = 0;          ///< the correlation time that its scatter shows, or its inputs' mean
    double inflation = 1;
    bool coarse = false;    ///< bulky, or made from something bulky: it has fewer stretches
    Replicates replicates;  ///< not kept if it is bulky
  };

  Replicates replicates_of(Record& record, const Quantity& quantity) const {
    if (result_.folded && runs_in_z(quantity)) {
      fold_values(record.mean, quantity.parity, layout_.grid.nz);
      for (auto& part : record.stretches) fold_values(part.mean, quantity.parity, layout_.grid.nz);
    }
    return leave_one_out(record.stretches, record.mean);
  }

  // Coarse inputs and the others are cut into different stretches, so no dataset may mix them.
  Replicates derived_replicates(const Derived& derived, const std::set<std::string>& inputs) {
    std::map<std::string, Replicates> remade;
    std::map<std::string, const Replicates*> versions;
    for (const std::string& path : inputs) {
      const Known& input = known_[path];
      known_[derived.quantity.path].coarse = input.coarse;
      versions[path] = &input.replicates;
      if (!is_bulky(*find_quantity(result_.catalogue, path))) continue;
      Record record = record_of_(input.sampled);
      remade[path] = replicates_of(record, layout_.catalogue.quantities[input.sampled]);
      versions[path] = &remade[path];
    }
    Replicates replicates(versions.begin()->second->size());
    for (std::size_t r = 0; r < replicates.size(); ++r) {
      replicates[r] =
          derived.evaluate(layout_, [&](const std::string& path) -> const std::vector<double>& {
            const auto found = versions.find(path);
            return found == versions.end() ? result_.window.mean.at(path) : found->second->at(r);
          });
    }
    return replicates;
  }

  void store(Quantity quantity, std::vector<double> mean, Replicates replicates) {
    Known& known = known_[quantity.path];
    const Index samples = result_.span.samples;
    const double time = std::max(known.time, correlation_time_from_succession(replicates, samples));
    known.inflation = error_inflation(std::ssize(replicates), samples, time);
    result_.errors.set(quantity.path,
                       standard_errors(replicates, std::ssize(mean), known.inflation));
    result_.window.mean.set(quantity.path, std::move(mean));
    if (is_bulky(quantity)) {
      known.coarse = true;
    } else {
      known.replicates = std::move(replicates);
    }
    append_quantity(result_.catalogue, std::move(quantity));
  }

  const Layout& layout_;
  const RecordSource& record_of_;
  std::map<std::string, Known> known_;
  Averages result_;
};

}  // namespace

Averages evaluate_window(const Layout& layout, const Span& span, const RecordSource& record_of,
                         bool fold) {
  Evaluation evaluation(layout, span, record_of, fold);
  for (std::size_t q = 0; q < layout.catalogue.quantities.size(); ++q) evaluation.add_sampled(q);
  evaluation.add_derived();
  return evaluation.finish();
}

}  // namespace rbc
