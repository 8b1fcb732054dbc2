// The native code as Python sees it. mlclique/solver/_portable.pyi describes it.
#include "plan/bindings.hpp"
#include "core/checks.hpp"
#include "core/processor.hpp"
#include "heuristics/label_annealing.hpp"
#include "heuristics/leaf_tabu.hpp"
#include "heuristics/vertex_tabu.hpp"
#include "presolve/peel.hpp"
#include "search/search.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;
using namespace mlclique;

namespace {

template <class Item>
using Array = nb::ndarray<Item const, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Item>
std::span<Item const> spanOf(Array<Item> const &array) {
    return {array.data(), array.size()};
}

// Runs `compute` without the GIL, and gives its vector to NumPy.
template <class Compute>
auto arrayFrom(Compute compute) {
    using Vector = decltype(compute());
    auto vector = std::make_unique<Vector>();
    {
        nb::gil_scoped_release released;
        *vector = compute();
    }
    nb::capsule owner(vector.get(),
                      [](void *data) noexcept { delete static_cast<Vector *>(data); });
    Vector &owned = *vector.release();
    return nb::ndarray<nb::numpy, typename Vector::value_type>(owned.data(), {owned.size()}, owner);
}

} // namespace

// The extra step expands the name before nanobind pastes it.
#define MODULE(name, variable) NB_MODULE(name, variable)

MODULE(MLCLIQUE_MODULE, module) {
    using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
    using Vertices = std::vector<Vertex>;
    nb::set_leak_warnings(false);

    module.def("has_avx2", hasAvx2);
    module.attr("max_kernel_labels") = maxLabels;
    module.attr("search_version") = searchVersion;

    nb::class_<Solution>(module, "Found")
        .def_ro("clique", &Solution::clique)
        .def_ro("labels", &Solution::labels)
        .def_ro("cost", &Solution::cost);

    nb::class_<Graph>(module, "Graph")
        .def("__init__",
             [](Graph *self, int nodeCount, Array<Vertex> sources, Array<Vertex> targets,
                Array<Label> labels, Array<Price> prices, bool anyLabel, Array<int> demands) {
                 nb::gil_scoped_release released;
                 checkEdges(nodeCount, spanOf(sources), spanOf(targets), spanOf(labels),
                            spanOf(prices));
                 checkDemands(spanOf(sources), spanOf(targets), spanOf(demands));
                 new (self) Graph(nodeCount, spanOf(sources), spanOf(targets), spanOf(labels),
                                  spanOf(prices), anyLabel, spanOf(demands));
             })
        .def_prop_ro("degeneracy", &Graph::degeneracy)
        .def_prop_ro("is_dense", &isDense)
        .def("affords_any", &Graph::affordsAny)
        .def("peel",
             [](Graph const &graph, int size, Price budget, bool triangles) {
                 return arrayFrom([&] { return peel(graph, size, budget, triangles); });
             })
        .def("least_prices", [](Graph const &graph, int pairs) {
            return arrayFrom([&] { return leastPrices(graph, pairs); });
        });

    nb::class_<VertexTabu>(module, "VertexTabu")
        .def(
            "__init__",
            [](VertexTabu *self, Graph const &graph, Price budget, Vertices const &required,
               Vertices const &start) {
                nb::gil_scoped_release released;
                checkRequired(graph, required);
                checkIndices(start, graph.vertexCount());
                if (graph.hasDemands())
                    throw std::invalid_argument("The tabu search takes no demands.");
                new (self) VertexTabu(graph, budget, required, start);
            },
            nb::keep_alive<1, 2>())
        .def("run", &VertexTabu::run, WithoutGil())
        .def_prop_ro("best", [](VertexTabu const &search) { return search.best; });

    nb::class_<LabelAnnealing>(module, "LabelAnnealing")
        .def(
            "__init__",
            [](LabelAnnealing *self, Graph const &graph, Price budget, Vertices const &required,
               std::vector<Label> const &start, std::vector<Weight> const &weights) {
                nb::gil_scoped_release released;
                checkRequired(graph, required);
                checkIndices(start, graph.labelCount());
                if (!weights.empty())
                    checkWeights(graph, weights);
                new (self) LabelAnnealing(graph, budget, required, start, weights);
            },
            nb::keep_alive<1, 2>())
        .def("run", &LabelAnnealing::run, WithoutGil())
        .def_prop_ro("best", [](LabelAnnealing const &search) { return search.best; });

    nb::class_<LeafTabu>(module, "LeafTabu")
        .def("__init__",
             [](LeafTabu *self, Graph const &graph, Vertices const &required,
                Vertices const &clique, std::vector<Label> const &labels, Price cost) {
                 nb::gil_scoped_release released;
                 checkRequired(graph, required);
                 checkIndices(clique, graph.vertexCount());
                 checkIndices(labels, graph.labelCount());
                 new (self) LeafTabu(graph, required, {clique, labels, cost});
             })
        .def("run", &LeafTabu::run, WithoutGil())
        .def_prop_ro("best", [](LeafTabu const &search) { return search.best; });

    nb::enum_<Branching>(module, "Branching")
        .value("AUTOMATIC", Branching::automatic)
        .value("LABELS", Branching::labels)
        .value("VERTICES", Branching::vertices);

    plan::bind(module);

    nb::class_<Search>(module, "Search")
        .def(
            "__init__",
            [](Search *self, Graph const &graph, Vertices const &required, int size, Price budget,
               bool minimiseCost, Branching branching, std::int64_t memory) {
                nb::gil_scoped_release released;
                checkRequired(graph, required);
                new (self) Search(graph, required, size, budget, minimiseCost, branching, memory);
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
            nb::arg("memory") = std::int64_t{1} << 30, nb::keep_alive<1, 2>())
        .def("list_ties", [](Search &search) { search.goal.listsTies = true; })
        .def("take_ties", [](Search &search) { return std::exchange(search.goal.newTies, {}); })
        .def("merge", &Search::merge, WithoutGil())
        .def("put_size_first", &Search::putSizeFirst)
        .def("turn_to_cost", &Search::turnToCost)
        .def("run", &Search::run, WithoutGil())
        .def("save", &Search::save, WithoutGil())
        .def(
            "restore",
            [](Search &search, nb::handle state) {
                std::vector<std::int64_t> numbers;
                require(nb::try_cast(state, numbers, /*convert*/ false),
                        "The saved search is not a list of 64-bit integers.");
                nb::gil_scoped_release released;
                search.restore(numbers);
            },
            nb::arg().none())
        .def_prop_ro("is_merged", &Search::isMerged)
        .def_prop_ro("minimises_cost",
                     [](Search const &search) { return search.goal.state().minimiseCost; })
        .def("favours_labels", &Search::favoursLabels)
        .def_prop_ro("nodes_visited", &Search::nodesVisited)
        .def("surpass",
             [](Search &search, int size, Price cost) { search.goal.surpass(size, cost); })
        .def_prop_ro("size", [](Search const &search) { return search.goal.size(); })
        .def_prop_ro("budget", [](Search const &search) { return search.goal.budget(); })
        .def_prop_ro("finds", [](Search const &search) { return search.goal.finds; })
        .def_prop_ro("best", [](Search const &search) { return search.goal.best; });
}
