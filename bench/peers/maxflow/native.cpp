// Usage: native lemon|boost-push-relabel|boost-bk|igraph FILE.max
// Prints the flow value, and the milliseconds to a maximum flow on every arc: from the list of arcs (callMs), and from
// the library's finished graph (solveMs).
// igraph is asked for the value alone, since its flow on every arc takes over a minute on the RMF network.
// All four share one fast reader, since their own DIMACS readers are several times slower.
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/push_relabel_max_flow.hpp>
#include <igraph/igraph.h>
#include <lemon/preflow.h>
#include <lemon/static_graph.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

using Amount = long long;

struct Arc {
  int tail, head;
  Amount capacity;
};

struct Network {
  int vertices = 0, source = 0, sink = 0;
  std::vector<Arc> arcs;
};

static Amount number(char *&at) {
  while (*at < '0' || *at > '9') at++;
  Amount value = 0;
  while (*at >= '0' && *at <= '9') value = 10 * value + (*at++ - '0');
  return value;
}

static Network read(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) exit(2);
  fseek(file, 0, SEEK_END);
  std::vector<char> text(ftell(file) + 1, '\n');
  rewind(file);
  char *at = text.data(), *end = at + fread(at, 1, text.size() - 1, file);
  Network network;
  for (; at < end; at++) {
    if (*at == 'a') {
      int tail = number(at) - 1, head = number(at) - 1;
      Amount capacity = number(at);
      if (tail != head) network.arcs.push_back({tail, head, capacity});
    } else if (*at == 'p') {
      network.vertices = number(at);
      network.arcs.reserve(number(at));
    } else if (*at == 'n') {
      int vertex = number(at) - 1;
      (at[1] == 's' ? network.source : network.sink) = vertex;
    }
    while (*at != '\n') at++;
  }
  return network;
}

static std::chrono::steady_clock::time_point buildingStart;

template <class Solve> static void report(Solve solve) {
  auto start = std::chrono::steady_clock::now();
  Amount value = solve();
  auto end = std::chrono::steady_clock::now();
  std::chrono::duration<double, std::milli> solving = end - start, call = end - buildingStart;
  printf("{\"value\": %lld, \"solveMs\": %.3f, \"callMs\": %.3f}\n", value, solving.count(), call.count());
  fflush(stdout);
  _Exit(0);
}

// The place of each arc when they are sorted by tail, as both static graph types need.
static std::vector<int> placesByTail(const std::vector<Arc> &arcs, int vertices) {
  std::vector<int> next(vertices + 1), places(arcs.size());
  for (const Arc &arc : arcs) next[arc.tail + 1]++;
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (size_t index = 0; index < arcs.size(); index++) places[index] = next[arcs[index].tail]++;
  return places;
}

static void withLemon(const Network &network) {
  std::vector<int> places = placesByTail(network.arcs, network.vertices);
  std::vector<std::pair<int, int>> ends(places.size());
  for (size_t index = 0; index < places.size(); index++) ends[places[index]] = {network.arcs[index].tail, network.arcs[index].head};
  lemon::StaticDigraph graph;
  graph.build(network.vertices, ends.begin(), ends.end());
  lemon::StaticDigraph::ArcMap<Amount> capacity(graph);
  for (size_t index = 0; index < places.size(); index++) capacity[graph.arc(places[index])] = network.arcs[index].capacity;
  report([&] {
    lemon::Preflow<lemon::StaticDigraph, decltype(capacity)> preflow(graph, capacity, graph.node(network.source), graph.node(network.sink));
    preflow.run();
    return preflow.flowValue();
  });
}

static void withBoost(const Network &network, bool pushRelabel) {
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property, boost::no_property, unsigned, unsigned>;
  std::vector<Arc> arcs;
  arcs.reserve(2 * network.arcs.size());
  for (const Arc &arc : network.arcs) arcs.insert(arcs.end(), {arc, {arc.head, arc.tail, 0}});
  std::vector<int> places = placesByTail(arcs, network.vertices);
  std::vector<std::pair<unsigned, unsigned>> ends(arcs.size());
  std::vector<Amount> capacity(arcs.size()), residual(arcs.size());
  std::vector<Graph::edge_descriptor> reverse(arcs.size());
  for (size_t index = 0; index < arcs.size(); index++) {
    ends[places[index]] = {arcs[index].tail, arcs[index].head};
    capacity[places[index]] = arcs[index].capacity;
    reverse[places[index]] = Graph::edge_descriptor(arcs[index].head, places[index ^ 1]);
  }
  Graph graph(boost::edges_are_sorted, ends.begin(), ends.end(), network.vertices);
  auto byArc = [&](auto &column) { return boost::make_iterator_property_map(column.begin(), get(boost::edge_index, graph)); };
  auto index = get(boost::vertex_index, graph);
  unsigned source = network.source, sink = network.sink;
  report([&] {
    if (pushRelabel) return boost::push_relabel_max_flow(graph, source, sink, byArc(capacity), byArc(residual), byArc(reverse), index);
    return boost::boykov_kolmogorov_max_flow(graph, byArc(capacity), byArc(residual), byArc(reverse), index, source, sink);
  });
}

static void withIgraph(const Network &network) {
  igraph_vector_int_t ends;
  igraph_vector_t capacity;
  igraph_vector_int_init(&ends, 2 * network.arcs.size());
  igraph_vector_init(&capacity, network.arcs.size());
  for (size_t index = 0; index < network.arcs.size(); index++) {
    VECTOR(ends)[2 * index] = network.arcs[index].tail;
    VECTOR(ends)[2 * index + 1] = network.arcs[index].head;
    VECTOR(capacity)[index] = network.arcs[index].capacity;
  }
  igraph_t graph;
  igraph_create(&graph, &ends, network.vertices, IGRAPH_DIRECTED);
  report([&] {
    igraph_real_t value;
    igraph_maxflow_value(&graph, &value, network.source, network.sink, &capacity, nullptr);
    return Amount(value);
  });
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  std::string solver = arguments[1];
  Network network = read(arguments[2]);
  buildingStart = std::chrono::steady_clock::now();
  if (solver == "lemon") withLemon(network);
  if (solver == "igraph") withIgraph(network);
  if (solver == "boost-push-relabel" || solver == "boost-bk") withBoost(network, solver != "boost-bk");
  return 2;
}
