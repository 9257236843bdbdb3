// Reads a symmetric travelling salesman problem in TSPLIB's format, plain or compressed.
#pragma once

#include <branchwork/io.hpp>
#include <cmath>
#include <map>
#include <sstream>
#include <string>
#include <vector>

using Distances = std::vector<std::vector<double>>;

struct City {
  double x = 0;
  double y = 0;
};

// The format fixes these formulas, with their rounding and their value of π.
inline double city_distance(const std::string& type, City a, City b) {
  const double straight = std::hypot(a.x - b.x, a.y - b.y);
  if (type == "EUC_2D") return std::round(straight);
  if (type == "CEIL_2D") return std::ceil(straight);
  if (type == "ATT")
    return std::ceil(std::sqrt(((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)) / 10));
  if (type != "GEO") throw bw::Error("unknown EDGE_WEIGHT_TYPE " + type);
  const auto radians = [](double value) {
    return 3.141592 * (std::trunc(value) + (value - std::trunc(value)) * 5 / 3) / 180;
  };
  const double across = std::cos(radians(a.y) - radians(b.y));
  const double cosine = (1 + across) * std::cos(radians(a.x) - radians(b.x)) -
                        (1 - across) * std::cos(radians(a.x) + radians(b.x));
  return std::floor(6378.388 * std::acos(cosine / 2) + 1);
}

inline void read_matrix(std::istream& in, const std::string& format, Distances& distance) {
  const bool full = format == "FULL_MATRIX";
  const bool upper = format == "UPPER_ROW" || format == "UPPER_DIAG_ROW";
  const bool lower = format == "LOWER_ROW" || format == "LOWER_DIAG_ROW";
  if (!full && !upper && !lower) throw bw::Error("unknown EDGE_WEIGHT_FORMAT " + format);
  const bool diagonal = format.find("DIAG") != std::string::npos;
  for (std::size_t i = 0; i < distance.size(); ++i) {
    for (std::size_t j = 0; j < distance.size(); ++j) {
      if (full || (i == j ? diagonal : (j > i) == upper)) in >> distance[i][j];
      if (full || (j > i) == upper) distance[j][i] = distance[i][j];
    }
  }
}

inline void read_cities(std::istream& in, const std::string& type, Distances& distance) {
  std::vector<City> cities(distance.size());
  for (int number = 0; City & city : cities) in >> number >> city.x >> city.y;
  for (std::size_t i = 0; i < cities.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      distance[i][j] = distance[j][i] = city_distance(type, cities[i], cities[j]);
  }
}

inline Distances read_tsplib(const std::string& path) {
  std::istringstream in(bw::read_text(path));
  std::map<std::string, std::string> header;
  for (std::string line; std::getline(in, line);) {
    if (const std::size_t colon = line.find(':'); colon != std::string::npos) line[colon] = ' ';
    std::istringstream words(line);
    std::string key;
    words >> key;
    words >> header[key];
    if (key != "NODE_COORD_SECTION" && key != "EDGE_WEIGHT_SECTION") continue;
    int size = 0;
    std::istringstream(header["DIMENSION"]) >> size;
    if (size < 3 || size > 5000) throw bw::Error(path + ": DIMENSION must be from 3 to 5000");
    Distances distance(size, std::vector<double>(size));
    if (key == "NODE_COORD_SECTION") {
      read_cities(in, header["EDGE_WEIGHT_TYPE"], distance);
    } else {
      read_matrix(in, header["EDGE_WEIGHT_FORMAT"], distance);
    }
    if (!in) throw bw::Error(path + ": the coordinates or weights end too soon");
    return distance;
  }
  throw bw::Error(path + ": there are no coordinates or weights");
}
