// Usage: plain FILE SOURCE ROUNDS TASK...
// Arcflow's algorithms as plain single-threaded loops over CSR. Prints "task milliseconds answer" for each task.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <vector>

using Ints = std::vector<int>;
using Reals = std::vector<double>;

struct Graph {
  int n = 0;
  Ints offsets, targets, vertexOf;
  Reals weights;
};

// Reads lines of three whole numbers, and numbers the ids that occur in order.
Graph load(const char* path) {
  FILE* file = std::fopen(path, "rb");
  if (!file) std::perror(path), std::exit(1);
  Ints fields;
  std::vector<char> buffer(1 << 20);
  int value = -1;
  bool inComment = false;
  while (size_t size = std::fread(buffer.data(), 1, buffer.size(), file)) {
    for (size_t at = 0; at < size; at++) {
      char c = buffer[at];
      inComment = c == '#' || (inComment && c != '\n');
      if (!inComment && c >= '0' && c <= '9') value = std::max(value, 0) * 10 + (c - '0');
      else if (value >= 0) fields.push_back(value), value = -1;
    }
  }
  Graph g;
  g.vertexOf.assign(*std::max_element(fields.begin(), fields.end()) + 1, 0);
  for (size_t at = 0; at < fields.size(); at += 3) g.vertexOf[fields[at]] = g.vertexOf[fields[at + 1]] = 1;
  for (int& vertex : g.vertexOf) vertex = vertex ? g.n++ : -1;
  g.offsets.assign(g.n + 1, 0);
  for (size_t at = 0; at < fields.size(); at += 3) g.offsets[g.vertexOf[fields[at]] + 1]++;
  std::partial_sum(g.offsets.begin(), g.offsets.end(), g.offsets.begin());
  Ints next = g.offsets;
  g.targets.resize(fields.size() / 3);
  g.weights.resize(fields.size() / 3);
  for (size_t at = 0; at < fields.size(); at += 3) {
    int edge = next[g.vertexOf[fields[at]]]++;
    g.targets[edge] = g.vertexOf[fields[at + 1]];
    g.weights[edge] = fields[at + 2];
  }
  return g;
}

double greatestRank(const Graph& g, int rounds) {
  Reals rank(g.n, 1.0 / g.n), inflow(g.n);
  for (int round = 0; round < rounds; round++) {
    std::fill(inflow.begin(), inflow.end(), 0);
    double stranded = 0;
    for (int v = 0; v < g.n; v++) {
      int degree = g.offsets[v + 1] - g.offsets[v];
      if (degree == 0) stranded += rank[v];
      double share = rank[v] / degree;
      for (int e = g.offsets[v]; e < g.offsets[v + 1]; e++) inflow[g.targets[e]] += share;
    }
    double jump = (0.15 + 0.85 * stranded) / g.n;
    for (int v = 0; v < g.n; v++) rank[v] = jump + 0.85 * inflow[v];
  }
  return *std::max_element(rank.begin(), rank.end());
}

double componentCount(const Graph& g) {
  Ints parent(g.n);
  std::iota(parent.begin(), parent.end(), 0);
  auto find = [&](int v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  for (int v = 0; v < g.n; v++) {
    int root = find(v);
    for (int e = g.offsets[v]; e < g.offsets[v + 1]; e++) {
      int other = find(g.targets[e]);
      if (other < root) parent[root] = other, root = other;
      else if (other > root) parent[other] = root;
    }
  }
  int count = 0;
  for (int v = 0; v < g.n; v++) count += (parent[v] = parent[parent[v]]) == v;
  return count;
}

// Delta-stepping, with the bucket width that Arcflow chooses for weights from 1 to 100.
double sumOfDistances(const Graph& g, int source) {
  double width = 50.0 * g.n / g.targets.size();
  Reals distance(g.n, INFINITY);
  std::vector<char> hasFallen(g.n);
  std::vector<Ints> buckets{{source}};
  distance[source] = 0;
  hasFallen[source] = 1;
  for (size_t bucket = 0; bucket < buckets.size(); bucket++) {
    for (size_t at = 0; at < buckets[bucket].size(); at++) {
      int v = buckets[bucket][at];
      if (!hasFallen[v]) continue;
      hasFallen[v] = 0;
      for (int e = g.offsets[v]; e < g.offsets[v + 1]; e++) {
        double offer = distance[v] + g.weights[e];
        int w = g.targets[e];
        if (offer >= distance[w]) continue;
        distance[w] = offer;
        hasFallen[w] = 1;
        size_t into = offer / width;
        if (into >= buckets.size()) buckets.resize(into + 1);
        buckets[into].push_back(w);
      }
    }
    Ints().swap(buckets[bucket]);
  }
  double sum = 0;
  for (double d : distance) sum += d < INFINITY ? d : 0;
  return sum;
}

// Ranks the vertices by degree, lists each edge once at its lower end, and counts the triangles of every vertex.
double triangleCount(const Graph& g) {
  Ints degree(g.n), rank(g.n);
  for (int v = 0; v < g.n; v++) degree[v] = g.offsets[v + 1] - g.offsets[v];
  for (int w : g.targets) degree[w]++;
  for (int& d : degree) d = d < 12 ? 0 : d;
  Ints first(*std::max_element(degree.begin(), degree.end()) + 2);
  for (int d : degree) first[d + 1]++;
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (int v = 0; v < g.n; v++) rank[v] = first[degree[v]]++;

  Ints start(g.n + 1);
  auto eachEdge = [&](auto visit) {
    for (int v = 0; v < g.n; v++)
      for (int e = g.offsets[v]; e < g.offsets[v + 1]; e++)
        if (int w = g.targets[e]; w != v) visit(std::min(rank[v], rank[w]), std::max(rank[v], rank[w]));
  };
  eachEdge([&](int low, int) { start[low + 1]++; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  Ints end = start, higher(start[g.n]), marks(g.n, -1);
  eachEdge([&](int low, int high) { higher[end[low]++] = high; });
  for (int v = 0, kept = 0; v < g.n; v++) {
    int from = start[v];
    start[v] = kept;
    for (int e = from; e < end[v]; e++)
      if (marks[higher[e]] != v) marks[higher[kept++] = higher[e]] = v;
    end[v] = kept;
  }

  std::fill(marks.begin(), marks.end(), 0);
  std::vector<long> closed(g.n);
  for (int low = 0; low < g.n; low++) {
    if (end[low] - start[low] < 2) continue;
    for (int e = start[low]; e < end[low]; e++) marks[higher[e]] = 1;
    for (int e = start[low]; e < end[low]; e++) {
      int middle = higher[e], found = 0;
      for (int f = start[middle], last = end[middle]; f < last; f++) {
        int hit = marks[higher[f]] > 0;
        marks[higher[f]] += hit;
        found += hit;
      }
      closed[middle] += found;
      closed[low] += found;
    }
    for (int e = start[low]; e < end[low]; e++) closed[higher[e]] += marks[higher[e]] - 1, marks[higher[e]] = 0;
  }
  return std::accumulate(closed.begin(), closed.end(), 0L) / 3;
}

// The best of three runs, or a single one if it takes over a second.
void report(const std::string& task, const std::function<double()>& run, int runs = 3) {
  double best = INFINITY, answer = 0;
  for (int attempt = 0; attempt < runs && (attempt == 0 || best < 1000); attempt++) {
    auto began = std::chrono::steady_clock::now();
    answer = run();
    best = std::min(best, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began).count());
  }
  std::printf("%s %f %.17g\n", task.c_str(), best, answer);
}

int main(int count, char** args) {
  Graph g;
  report("load", [&] { return (g = load(args[1])).targets.size(); }, 1);
  std::map<std::string, std::function<double()>> tasks{
      {"pagerank", [&] { return greatestRank(g, std::atoi(args[3])); }},
      {"components", [&] { return componentCount(g); }},
      {"paths", [&] { return sumOfDistances(g, g.vertexOf[std::atoi(args[2])]); }},
      {"triangles", [&] { return triangleCount(g); }},
  };
  for (int at = 4; at < count; at++) report(args[at], tasks.at(args[at]));
}
