// The plan search as Python sees it. mlclique/solver/_portable.pyi describes it.
#include "plan/bindings.hpp"

#include "core/checks.hpp"
#include "plan/search.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

namespace mlclique::plan {

namespace nb = nanobind;

namespace {
template <class Item>
using Numbers = nb::ndarray<Item const, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Item>
std::vector<Item> copyOf(Numbers<Item> const &array) {
    return {array.data(), array.data() + array.size()};
}

void makeTerms(Terms *self, Graph const &graph, Numbers<std::int32_t> starts, Numbers<Label> labels,
               Numbers<Price> prices, int perPair, Numbers<Weight> weights, Price feeUnit,
               int maxLabels, int maxSize, std::vector<Vertex> required,
               std::vector<std::pair<int, int>> limits, Numbers<std::int32_t> quotaStarts,
               Numbers<int> quotasOf) {
    nb::gil_scoped_release released;
    Lists<Quote> quotes{copyOf(starts), std::vector<Quote>(std::min(labels.size(), prices.size()))};
    for (std::size_t at = 0; at < quotes.items.size(); ++at)
        quotes.items[at] = {labels.data()[at], prices.data()[at]};
    std::vector<Quota> quotas;
    for (auto [least, most] : limits)
        quotas.push_back({least, most});
    Terms terms{graph,
                std::move(quotes),
                perPair,
                copyOf(weights),
                feeUnit,
                maxLabels,
                maxSize,
                std::move(required),
                std::move(quotas),
                {copyOf(quotaStarts), copyOf(quotasOf)}};
    complete(terms);
    new (self) Terms(std::move(terms));
}
} // namespace

void bind(nb::module_ &module) {
    using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
    module.attr("unlimited") = unlimited;

    nb::class_<Terms>(module, "Terms").def("__init__", makeTerms, nb::keep_alive<1, 2>());

    nb::class_<Plan>(module, "Plan")
        .def_ro("clique", &Plan::clique)
        .def_ro("labels", &Plan::labels)
        .def_ro("bill", &Plan::bill);

    nb::enum_<Quantity>(module, "Quantity")
        .value("WEIGHT", Quantity::weight)
        .value("COST", Quantity::cost)
        .value("BILL", Quantity::bill);

    nb::class_<Search>(module, "PlanSearch")
        .def(
            "__init__",
            [](Search *self, Terms const &terms, Quantity goal, std::size_t wanted,
               bool wantsHeaviest, Branching branching) {
                new (self) Search(terms, goal, wanted, wantsHeaviest, branching);
            },
            nb::keep_alive<1, 2>())
        .def("tighten", [](Search &search, Weight weight, Price budget,
                           Price bill) { search.target.tighten({weight, budget, bill}); })
        .def("rank", [](Search &search, std::vector<Vertex> clique,
                        Price bill) { search.target.rank({std::move(clique), {}, 0, 0, bill}); })
        .def("run", &Search::run, WithoutGil())
        .def(
            "improve",
            [](Search &search, Work work, std::vector<Vertex> clique, std::vector<Label> labels,
               unsigned seed) {
                checkIndices(clique, search.terms.graph.vertexCount());
                checkIndices(labels, search.terms.graph.labelCount());
                search.improver.run(work, std::move(clique), std::move(labels), seed);
            },
            WithoutGil())
        .def_prop_ro("is_whole", &Search::isWhole)
        .def("clear", &Search::clear)
        .def("add", &Search::add)
        .def("save", &Search::save)
        .def("restore", [](Search &search,
                           std::vector<std::int64_t> const &numbers) { search.restore(numbers); })
        .def_prop_ro("nodes_visited", &Search::nodesVisited)
        .def_prop_ro("work_left", &Search::workLeft)
        .def_prop_ro("finds", [](Search const &search) { return search.target.finds; })
        .def_prop_ro("kept", [](Search const &search) { return search.target.kept; })
        .def_prop_ro("weight", [](Search const &search) { return search.target.limits().weight; })
        .def_prop_ro("budget", [](Search const &search) { return search.target.limits().budget; })
        .def_prop_ro("bill", [](Search const &search) { return search.target.limits().bill; });
}

} // namespace mlclique::plan
