// The Laguerre cells of a periodic cube by voro++: voro IN OUT SIDE POINTS_PER_BLOCK all|volumes.
// IN holds rows of x, y, z and radius, and OUT gets the volumes; sides.Program describes the rest.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include <voro++/voro++.hh>

// With all, it computes what hl.cells does, but for the diameters and the typical cell.
static std::vector<double> volumes(const std::vector<double> &rows, double side, double per_block, bool all) {
  const int n = rows.size() / 4, blocks = std::max(1L, std::lround(std::cbrt(n / per_block)));
  voro::container_poly box(0, side, 0, side, 0, side, blocks, blocks, blocks, true, true, true, 8);
  for (int i = 0; i < n; i++) box.put(i, rows[4 * i], rows[4 * i + 1], rows[4 * i + 2], rows[4 * i + 3]);
  std::vector<double> volume(n);
  voro::c_loop_all loop(box);
  if (!all) {
    voro::voronoicell cell;
    for (bool more = loop.start(); more; more = loop.inc())
      if (box.compute_cell(cell, loop)) volume[loop.pid()] = cell.volume();
    return volume;
  }
  std::vector<double> surface(n), centroid(3 * n);
  std::vector<int> neighbors, own;
  neighbors.reserve(16 * n);
  voro::voronoicell_neighbor cell;
  for (bool more = loop.start(); more; more = loop.inc()) {
    if (!box.compute_cell(cell, loop)) continue;
    const int i = loop.pid();
    volume[i] = cell.volume();
    surface[i] = cell.surface_area();
    cell.centroid(centroid[3 * i], centroid[3 * i + 1], centroid[3 * i + 2]);
    cell.neighbors(own);
    neighbors.insert(neighbors.end(), own.begin(), own.end());
  }
  return volume;
}

int main(int argc, char **argv) {
  if (argc != 6) return 2;
  std::ifstream in(argv[1], std::ios::binary | std::ios::ate);
  std::vector<double> rows(in.tellg() / sizeof(double)), answer;
  in.seekg(0).read(reinterpret_cast<char *>(rows.data()), rows.size() * sizeof(double));
  for (double seconds; std::cin >> seconds;) {
    const auto start = std::chrono::steady_clock::now();
    answer = volumes(rows, std::atof(argv[3]), std::atof(argv[4]), std::string(argv[5]) == "all");
    std::cout << "seconds " << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << std::endl;
  }
  std::ofstream(argv[2], std::ios::binary).write(reinterpret_cast<char *>(answer.data()), answer.size() * sizeof(double));
}
