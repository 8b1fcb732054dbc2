// Loads a subproblem of the general search into the vertex kernel, if it fits.
#pragma once

#include "core/label_set.hpp"
#include "core/path.hpp"
#include "core/subgraph.hpp"
#include "kernels/vertex/table.hpp"

#include <cstring>

namespace mlclique {

// A subproblem fits if it has at most `maxLabels` open labels, no pair still offers a choice among
// them, and no pair needs more than `maxLayers` of them.
class VertexLoader {
public:
    // `members` is the path's clique, numbered as in the subgraph. Its pairs must be paid for.
    VertexLoader(SearchPath &path, Subgraph const &subgraph, std::vector<int> const &members)
        : path(path), graph(path.graph), subgraph(subgraph), members(members), numbered(graph),
          numbers(graph.labelCount()) {}

    template <int Blocks>
    bool load(VertexSet const &candidates, VertexTable<Blocks> &table, VertexLevel<Blocks> &root) {
        constexpr int capacity = VertexTable<Blocks>::capacity;
        int order[capacity];
        count = sortByDegree<capacity>(candidates, subgraph.rows.data(), order);
        numbered.clear();
        labelCount = table.planes = table.layers = 0;
        slack = path.slack();
        fits = true;
        table.usable = {};
        addLayer(table);
        places.resize(subgraph.size);
        VertexSet placed = subgraph.none;
        for (int one = 0; one < count && fits; ++one) {
            int const vertex = order[one];
            table.vertices[one] = subgraph.vertices[vertex];
            root.rows[one] = {};
            path.charge(10 + 5 * (one + members.size()));
            if (!loadNeeds(vertex, one, table, root))
                continue;
            subgraph.rows[vertex].eachIn(placed, [&](int neighbour) {
                loadPair(subgraph.labels(vertex, neighbour), one, places[neighbour], table, root);
            });
            placed.add(vertex);
            places[vertex] = one;
            table.usable.add(one);
        }
        return fits;
    }

private:
    // Calls `visit` on each label that is left to buy for a pair. False if it can't be paid for.
    template <class Visit>
    bool eachLabelToBuy(std::span<Label const> labels, Visit visit) {
        auto const isOpen = [&](Label label) {
            return path.stateOf(label) == LabelState::open && graph.prices[label] <= slack;
        };
        if (graph.hasChoice) {
            int const missing = path.missing(labels);
            if (missing == 0)
                return true;
            auto const options = std::ranges::count_if(labels, isOpen);
            if (options != missing) {
                fits &= options < missing;
                return false;
            }
            for (Label label : labels)
                if (isOpen(label))
                    visit(label);
            return true;
        }
        Price left = slack;
        for (Label label : labels)
            if (path.stateOf(label) == LabelState::forbidden ||
                (path.stateOf(label) == LabelState::open && (left -= graph.prices[label]) < 0))
                return false;
        for (Label label : labels)
            if (path.stateOf(label) == LabelState::open)
                visit(label);
        return true;
    }

    // Notes the labels of a candidate's pairs with the clique. False if it can't join.
    template <int Blocks>
    bool loadNeeds(int vertex, int place, VertexTable<Blocks> &table, VertexLevel<Blocks> &root) {
        auto const need = [&](Label label) {
            if (int const number = numberOf(label, table, root); number != noLabel)
                root.planes[number / 8].needs[place] |= 1 << number % 8;
        };
        return std::all_of(members.begin(), members.end(), [&](int member) {
            return eachLabelToBuy(subgraph.labels(vertex, member), need);
        });
    }

    template <int Blocks>
    void loadPair(std::span<Label const> labels, int one, int other, VertexTable<Blocks> &table,
                  VertexLevel<Blocks> &root) {
        int layer = 0;
        bool const isPayable = eachLabelToBuy(labels, [&](Label label) {
            if (layer == table.layers && !addLayer(table))
                return;
            auto &layered = table.layered[layer++];
            layered[one][other] = layered[other][one] = numberOf(label, table, root);
        });
        if (isPayable) {
            root.rows[one].add(other);
            root.rows[other].add(one);
        }
    }

    template <int Blocks>
    bool addLayer(VertexTable<Blocks> &table) {
        if (table.layers == maxLayers)
            return fits = false;
        std::memset(table.layered[table.layers++], noLabel, count * sizeof(Bytes<Blocks>));
        return true;
    }

    // The label's number in the table, which it gets when it is first met.
    template <int Blocks>
    int numberOf(Label label, VertexTable<Blocks> &table, VertexLevel<Blocks> &root) {
        if (!numbered.add(label))
            return numbers[label];
        if (labelCount == maxLabels) {
            fits = false;
            return numbers[label] = noLabel;
        }
        if (labelCount % 8 == 0)
            root.planes[table.planes++].clear();
        root.planes[labelCount / 8].unbought |= repeat(1 << labelCount % 8);
        table.prices[labelCount] = graph.prices[label];
        return numbers[label] = labelCount++;
    }

    SearchPath &path;
    Graph const &graph;
    Subgraph const &subgraph;
    std::vector<int> const &members;
    LabelSet numbered;
    std::vector<std::uint8_t> numbers; // By label.
    std::vector<int> places;           // By vertex of the subgraph: its number in the table.
    int count = 0, labelCount = 0;
    Price slack = 0;
    bool fits = true;
};

} // namespace mlclique
