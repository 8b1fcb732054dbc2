#include "kernels/label/loader.hpp"

#include <numeric>
#include <utility>

namespace mlclique {

namespace {

void setBit(Shorts *matrix, int blocks, unsigned row, unsigned column) {
    matrix[row / shortCount * blocks + column / shortCount][row % shortCount] |=
        1 << column % shortCount;
}

// Completes a symmetric matrix of which only the part below the diagonal is set.
void mirror(Shorts *matrix, int blocks) {
    for (int row = 0; row < blocks; ++row)
        for (int column = 0; column <= row; ++column)
            matrix[column * blocks + row] |= transposed(matrix[row * blocks + column]);
}

// Writes rows `order[0]`, `order[1]` and so on of a matrix with that many columns of tiles.
void pickRows(Shorts const *from, int columns, std::vector<int> const &order, Shorts *to) {
    std::fill_n(to + (blocksFor(order.size()) - 1) * columns, columns, Shorts{});
    for (unsigned row = 0; row < order.size(); ++row) {
        unsigned const old = order[row];
        Shorts const *source = from + old / shortCount * columns;
        Shorts *target = to + row / shortCount * columns;
        for (int column = 0; column < columns; ++column)
            target[column][row % shortCount] = source[column][old % shortCount];
    }
}

} // namespace

LabelLoader::LabelLoader(SearchPath &path, Subgraph const &subgraph)
    : path(path), graph(path.graph), subgraph(subgraph), uses(graph.labelCount()),
      numbers(graph.labelCount()) {}

bool LabelLoader::isOpen(Label label) const {
    return path.stateOf(label) == LabelState::open && graph.prices[label] <= slack;
}

bool LabelLoader::hasOptions(std::span<Label const> labels, int wanted) const {
    return std::ranges::any_of(labels, [&](Label label) { return isOpen(label) && --wanted == 0; });
}

bool LabelLoader::load(std::vector<int> const &members, VertexSet const &candidates,
                       LabelMatrices &matrices, LabelLevel &level) {
    if (members.size() + candidates.count() > maxLabelKernelVertices)
        return false;
    std::vector<int> const order = strongestFirst(members, candidates);
    slack = path.slack();
    level.alive = level.members = emptySet<VertexSet>(order.size());
    level.isCounted = false;
    matrices.vertices.clear();
    for (int vertex : order) {
        if (matrices.vertices.size() < members.size())
            level.members.add(matrices.vertices.size());
        level.alive.add(matrices.vertices.size());
        matrices.vertices.push_back(subgraph.vertices[vertex]);
    }
    matrices.fitVertices();
    sortPairs(order, matrices, level);

    auto &labels = matrices.labels;
    labels.clear();
    for (UnpaidPair const &each : unpaid)
        for (Label label : graph.labels[each.pair])
            if (uses[label]++ == 0)
                labels.push_back(label);
    // With `all`, a pair counts for its first open label. That is best the least likely bought.
    std::sort(labels.begin(), labels.end(), [&](Label one, Label other) {
        return std::pair(double(uses[one]) / graph.prices[one], one) <
               std::pair(double(uses[other]) / graph.prices[other], other);
    });
    Work edges = 0;
    for (Label label : labels) {
        edges += std::exchange(uses[label], 0);
        numbers[label] = -1;
    }
    path.charge(8 * edges);
    std::erase_if(labels, [&](Label label) { return !isOpen(label); });
    matrices.prices.clear();
    for (Label label : labels) {
        numbers[label] = matrices.prices.size();
        matrices.prices.push_back(graph.prices[label]);
    }
    if (!leaseMemory(matrices, lackingPlanes))
        return false;

    matrices.clearTiles();
    for (auto [one, other, pair] : unpaid)
        for (Label label : graph.labels[pair])
            if (numbers[label] >= 0)
                setBit(matrices.of(numbers[label]), matrices.blocks, one, other);
    for (int label = 0; label < std::ssize(labels); ++label) {
        mirror(matrices.of(label), matrices.blocks);
        matrices.addToBundle(label);
    }
    markLacking(matrices, level);
    path.charge(5 * matrices.tiles.size());

    level.open.resize(labels.size());
    std::iota(level.open.begin(), level.open.end(), 0);
    level.cheapestForbidden = path.cheapestForbidden();
    return true;
}

// The members, and then the candidates by the number of ways in which they can be linked.
std::vector<int> LabelLoader::strongestFirst(std::vector<int> order,
                                             VertexSet const &candidates) const {
    auto const members = order.size();
    std::vector<Work> strength(subgraph.size);
    candidates.each([&](int vertex) {
        order.push_back(vertex);
        strength[vertex] = subgraph.rows[vertex].countIn(candidates);
        if (graph.hasChoice)
            subgraph.rows[vertex].eachIn(candidates, [&](int other) {
                strength[vertex] += subgraph.labels(vertex, other).size();
            });
    });
    std::stable_sort(order.begin() + members, order.end(),
                     [&](int one, int other) { return strength[one] > strength[other]; });
    return order;
}

// Sorts the pairs into those that are paid for, those that may yet be, and the rest.
void LabelLoader::sortPairs(std::vector<int> const &order, LabelMatrices const &matrices,
                            LabelLevel &level) {
    level.paid.assign(matrices.area(), Shorts{});
    level.unpaid.assign(matrices.area(), Shorts{});
    unpaid.clear();
    lackingPlanes = 0;
    for (std::uint16_t one = 0; one < order.size(); ++one) {
        path.charge(12 * one);
        for (std::uint16_t other = 0; other < one; ++other) {
            if (!subgraph.rows[order[one]].has(order[other]))
                continue;
            Pair const pair = subgraph.pairOf(order[one], order[other]);
            auto const labels = graph.labels[pair];
            int const missing = path.missing(labels);
            if (missing == 0) {
                setBit(level.paid.data(), matrices.blocks, one, other);
            } else if (hasOptions(labels, missing)) {
                setBit(level.unpaid.data(), matrices.blocks, one, other);
                unpaid.push_back({one, other, pair});
                if (graph.hasChoice)
                    lackingPlanes = std::max(lackingPlanes, missing - 1);
            }
        }
    }
    mirror(level.paid.data(), matrices.blocks);
    mirror(level.unpaid.data(), matrices.blocks);
}

void LabelLoader::markLacking(LabelMatrices const &matrices, LabelLevel &level) const {
    int const area = matrices.area();
    level.lacking.assign(lackingPlanes * area, Shorts{});
    if (lackingPlanes == 0)
        return;
    for (auto [one, other, pair] : unpaid)
        for (int plane = path.missing(graph.labels[pair]) - 2; plane >= 0; --plane)
            setBit(&level.lacking[plane * area], matrices.blocks, one, other);
    for (int plane = 0; plane < lackingPlanes; ++plane)
        mirror(&level.lacking[plane * area], matrices.blocks);
}

// Besides the matrices, each label that is bought takes a level with its own matrices and gains.
bool LabelLoader::leaseMemory(LabelMatrices &matrices, int planes) const {
    std::int64_t const labels = matrices.labels.size();
    if (labels == 0)
        return true;
    Price const cheapest = *std::min_element(matrices.prices.begin(), matrices.prices.end());
    double const levels = 1 + std::clamp<Price>(path.slack() / cheapest, 0, labels);
    double const tiles = matrices.tileCount() +
                         levels * ((2.0 + planes) * matrices.area() + labels * matrices.blocks);
    matrices.lease = path.memory().take(tiles * sizeof(Shorts));
    return matrices.lease != nullptr;
}

bool LabelLoader::renumber(LabelMatrices const &from, LabelLevel const &old,
                           LabelMatrices &matrices, LabelLevel &level) {
    // The vertices that are likeliest to drop out go last, where they soon empty whole blocks.
    std::vector<std::pair<std::int64_t, int>> ranked;
    old.alive.each([&](int vertex) {
        int const block = vertex / shortCount, lane = vertex % shortCount;
        std::int64_t strength = old.degrees[block][lane] * 4;
        for (int label : old.open)
            strength += old.gains[label * from.blocks + block][lane];
        ranked.emplace_back(-strength, vertex);
    });
    std::sort(ranked.begin(), ranked.end());
    std::vector<int> order;
    level.alive = level.members = emptySet<VertexSet>(ranked.size());
    level.isCounted = false;
    matrices.vertices.clear();
    for (auto [_, vertex] : ranked) {
        if (old.members.has(vertex))
            level.members.add(order.size());
        level.alive.add(order.size());
        matrices.vertices.push_back(from.vertices[vertex]);
        order.push_back(vertex);
    }
    matrices.fitVertices();
    matrices.labels.clear();
    matrices.prices.clear();
    for (int label : old.open) {
        matrices.labels.push_back(from.labels[label]);
        matrices.prices.push_back(from.prices[label]);
    }
    int const planes = old.lacking.size() / from.area();
    if (!leaseMemory(matrices, planes))
        return false;

    level.paid.resize(matrices.area());
    level.unpaid.resize(matrices.area());
    permute(old.paid.data(), from.blocks, order, level.paid.data());
    permute(old.unpaid.data(), from.blocks, order, level.unpaid.data());
    level.lacking.resize(planes * matrices.area());
    for (int plane = 0; plane < planes; ++plane)
        permute(&old.lacking[plane * from.area()], from.blocks, order,
                &level.lacking[plane * matrices.area()]);
    matrices.clearTiles();
    level.open.clear();
    for (int label : old.open) {
        permute(from.of(label), from.blocks, order, matrices.of(level.open.size()));
        matrices.addToBundle(level.open.size());
        level.open.push_back(level.open.size());
    }
    level.cheapestForbidden = old.cheapestForbidden;
    return true;
}

// Reorders the rows and the columns of a symmetric matrix. Rows are lanes, and easy to move;
// columns are bits, and are not. So it moves the rows, transposes, and moves the rows again.
void LabelLoader::permute(Shorts const *from, int fromBlocks, std::vector<int> const &order,
                          Shorts *to) {
    int const blocks = blocksFor(order.size());
    halfPermuted.resize(blocks * fromBlocks);
    turned.resize(blocks * fromBlocks);
    pickRows(from, fromBlocks, order, halfPermuted.data());
    for (int row = 0; row < blocks; ++row)
        for (int column = 0; column < fromBlocks; ++column)
            turned[column * blocks + row] = transposed(halfPermuted[row * fromBlocks + column]);
    pickRows(turned.data(), blocks, order, to);
    path.charge(20 * blocks * fromBlocks);
}

} // namespace mlclique
