#include "statistics/files/layout_text.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "support/datasets.hpp"
#include "support/errors.hpp"

namespace rbc {
namespace {

using nlohmann::json;

constexpr std::array<const char*, 4> parity_words = {"even", "odd", "complement", "none"};

Parity parity_named(const std::string& word) {
  for (std::size_t i = 0; i < parity_words.size(); ++i) {
    if (word == parity_words.at(i)) return static_cast<Parity>(i);
  }
  return Parity::none;
}

Layout layout_from(const json& text) {
  Layout layout;
  layout.physics = {text.at("rayleigh"), text.at("prandtl"),
                    text.at("heating") == "bottom" ? Heating::bottom : Heating::internal,
                    text.at("walls") == "no_slip" ? Walls::no_slip : Walls::free_slip};
  layout.grid = {text.at("lx"), text.at("ly"), text.at("nx"),
                 text.at("ny"), text.at("nz"), text.at("stretch")};
  for (const json& axis : text.at("axes")) {
    layout.catalogue.axes.push_back({axis.at("name"), axis.at("long_name"), axis.at("values")});
  }
  for (const json& entry : text.at("quantities")) {
    append_quantity(layout.catalogue, {entry.at("path"),
                                       entry.at("long_name"),
                                       entry.at("formula"),
                                       entry.at("axes"),
                                       {entry.at("velocity_power"), entry.at("temperature_power")},
                                       parity_named(entry.at("parity"))});
  }
  return layout;
}

}  // namespace

std::string layout_text(const Layout& layout) {
  const auto& [physics, grid, catalogue] = layout;
  json text = {{"rayleigh", physics.rayleigh},
               {"prandtl", physics.prandtl},
               {"heating", heating_word(physics.heating)},
               {"walls", walls_word(physics.walls)},
               {"lx", grid.lx},
               {"ly", grid.ly},
               {"nx", grid.nx},
               {"ny", grid.ny},
               {"nz", grid.nz},
               {"stretch", grid.stretch}};
  for (const Axis& axis : catalogue.axes) {
    text["axes"].push_back(
        {{"name", axis.name}, {"long_name", axis.long_name}, {"values", axis.values}});
  }
  for (const Quantity& quantity : catalogue.quantities) {
    text["quantities"].push_back(
        {{"path", quantity.path},
         {"long_name", quantity.long_name},
         {"formula", quantity.formula},
         {"axes", quantity.axes},
         {"velocity_power", quantity.units.velocity},
         {"temperature_power", quantity.units.temperature},
         {"parity", parity_words.at(static_cast<std::size_t>(quantity.parity))},
         {"offset", quantity.offset},
         {"size", quantity.size}});
  }
  return text.dump();
}

Layout parse_layout(const std::string& text, const std::string& place) {
  try {
    return layout_from(json::parse(text));
  } catch (const json::exception& error) {
    throw FileError(place + " has a damaged layout: " + error.what());
  } catch (const MissingDataset& error) {
    throw FileError(place + " has a damaged layout: it lacks the axis " + error.path());
  }
}

}  // namespace rbc
