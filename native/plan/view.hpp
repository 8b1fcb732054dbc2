// A subproblem's vertices, with the links that are paid for and those that open labels offer.
#pragma once

#include "core/subgraph.hpp"
#include "plan/leaf.hpp"

#include <optional>

namespace mlclique::plan {

// A link that an open label would add or make cheaper.
struct Offer {
    std::uint16_t one, other;
    std::int32_t price;   // The least that the pair would then cost.
    std::int32_t paid;    // What it costs now.
    std::int32_t missing; // How many labels it still lacks.
};

struct OpenLabel {
    Label label;
    std::int32_t first, last; // Its offers.
};

// Each branch of the mesh kernel has a view of its own, without the vertices, labels and offers
// that have dropped out above it. Members and candidates are numbered together, by falling weight.
struct View {
    int size() const { return paid.vertices.size(); }
    std::span<Offer const> offersOf(OpenLabel const &open) const {
        return {offers.data() + open.first, offers.data() + open.last};
    }

    Links<VertexSet> paid;
    std::vector<int> places; // By vertex: its number in the subgraph.
    VertexSet members, open;
    std::vector<OpenLabel> labels;
    std::vector<Offer> offers;
};

// Makes views of the subproblem that a path is at.
class ViewMaker {
public:
    explicit ViewMaker(Path &path)
        : path(path), terms(path.terms), subgraph(terms.graph),
          slotOf(terms.graph.labelCount(), -1) {}

    // From the graph, for a subproblem that is taken up.
    void load(View &view, std::vector<Vertex> const &candidates, Scale const &scale);
    // From the view above it, for these candidates. `bought` are the labels bought since.
    void derive(View &view, View const &above, VertexSet const &members, VertexSet const &open,
                std::span<OpenLabel const> bought, Scale const &scale);
    // These vertices by their numbers in a view since the last `load`, if it has them all.
    std::optional<VertexSet> find(View const &view, std::vector<Vertex> const &vertices) const;

    std::span<Quote const> quotesOf(View const &view, int one, int other) const {
        return terms.quotes[subgraph.pairOf(view.places[one], view.places[other])];
    }
    int demandOf(View const &view, int one, int other) const {
        return terms.demandOf(subgraph.pairOf(view.places[one], view.places[other]));
    }

private:
    void number(View &view, View const &above, VertexSet const &members, VertexSet const &open);
    void readQuotes(View &view, Scale const &scale);
    void readPair(View &view, int one, int other, Scale const &scale);
    void groupOffers(View &view);

    Path &path;
    Terms const &terms;
    Subgraph subgraph;
    std::vector<int> kept, numberOf;
    std::vector<std::pair<Label, Offer>> found;
    std::vector<int> slotOf; // By label: its place among the view's labels, or -1.
};

} // namespace mlclique::plan
