// Renumbers the vertices and labels of a node, to start a kernel on it.
#pragma once

#include "table.hpp"
#include "view.hpp"
#include "walk.hpp"

namespace mlclique {

// Numbers labels from 1 as they are met. 0 stands for what is free.
class Renumbering {
public:
    explicit Renumbering(int labelCount) : numbers(labelCount) {}

    void clear() {
        for (Label label : met)
            numbers[label] = 0;
        met.clear();
    }

    int operator()(Label label) {
        if (numbers[label] == 0) {
            met.push_back(label);
            numbers[label] = met.size();
        }
        return numbers[label];
    }

    int count() const { return met.size(); }

private:
    std::vector<int> numbers;
    std::vector<Label> met;
};

inline constexpr int freeLabel = -1, noPair = -2;

// A node of the general search.
struct ViewSource {
    Walk const &walk;
    View const &view;
    std::vector<int> const &members;
    Renumbering &renumbering;

    Vertex vertex(int index) const { return view.vertices[index]; }
    VertexSet const &row(int index) const { return view.rows[index]; }

    Label label(int one, int other) const {
        auto const labels = view.labels(one, other);
        if (labels.empty() || walk.standing[labels[0]] == Standing::bought)
            return freeLabel;
        return walk.standing[labels[0]] == Standing::open ? labels[0] : noPair;
    }

    template <class Visit>
    void eachNeed(int index, Visit visit) const {
        for (int member : members)
            if (Label const needed = label(index, member); needed >= 0)
                visit(needed);
    }
};

// A node of a wider kernel.
template <int Blocks>
struct KernelSource {
    Table<Blocks> const &table;
    Level<Blocks> const &node;
    typename Level<Blocks>::Set const *rows;
    Renumbering &renumbering;

    Vertex vertex(int index) const { return table.vertices[index]; }
    auto const &row(int index) const { return rows[index]; }

    Label label(int one, int other) const {
        int const plane = table.plane[one][other];
        unsigned const bit = table.bit[one][other] & node.planes[plane].unbought[0];
        return bit ? 8 * plane + std::countr_zero(bit) : freeLabel;
    }

    template <class Visit>
    void eachNeed(int index, Visit visit) const {
        for (int plane = 0; plane < table.planes; ++plane)
            for (unsigned bits = node.planes[plane].needs[index]; bits; bits &= bits - 1)
                visit(8 * plane + std::countr_zero(bits));
    }
};

// False if there are too many labels. Greedy colouring does best with high degrees first.
template <int Blocks, class Source, class Candidates>
bool load(Source &source, Candidates const &candidates, Table<Blocks> &table, Level<Blocks> &root) {
    std::pair<int, int> order[Table<Blocks>::capacity];
    int count = 0;
    candidates.each([&](int index) {
        order[count++] = {-(source.row(index) & candidates).count(), index};
    });
    std::sort(order, order + count);

    source.renumbering.clear();
    table.planes = 0;
    root.price = {};
    auto const number = [&](Label label) {
        int const found = std::min(source.renumbering(label), maxLabels) - 1;
        if (found / 8 == table.planes)
            root.planes[table.planes++] = {repeat(255), {}};
        return found;
    };
    for (int one = 0; one < count; ++one) {
        int const index = order[one].second;
        table.vertices[one] = source.vertex(index);
        table.plane[one] = table.bit[one] = {};
        root.rows[one] = {};
        source.eachNeed(index, [&](Label label) {
            int const found = number(label);
            std::uint8_t &needs = root.planes[found / 8].needs[one];
            root.price[one] += !(needs >> found % 8 & 1);
            needs |= 1 << found % 8;
        });
        for (int other = 0; other < one; ++other) {
            if (!source.row(index).has(order[other].second))
                continue;
            Label const label = source.label(index, order[other].second);
            if (label == noPair)
                continue;
            root.rows[one].add(other);
            root.rows[other].add(one);
            if (label == freeLabel)
                continue;
            int const found = number(label);
            table.plane[one][other] = table.plane[other][one] = found / 8;
            table.bit[one][other] = table.bit[other][one] = 1 << found % 8;
        }
        if (source.renumbering.count() > maxLabels)
            return false;
    }
    return true;
}

} // namespace mlclique
