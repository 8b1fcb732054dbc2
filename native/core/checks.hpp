// The checks on what Python passes in. All other native code trusts its indices.
#pragma once

#include "core/graph.hpp"

namespace mlclique {

// Each of these throws std::invalid_argument, which Python sees as a ValueError.

void require(bool holds, char const *fault);

// The edges must be as the constructor of `Graph` describes them.
void checkEdges(int vertexCount, std::span<Vertex const> sources, std::span<Vertex const> targets,
                std::span<Label const> labels, std::span<Price const> prices);

// The indices must be distinct, and below `count`.
void checkIndices(std::vector<std::int32_t> indices, int count);

// Each vertex must have one, which is small enough for any sum of them.
void checkWeights(Graph const &graph, std::span<Weight const> weights);

// Each required vertex must be linked to all other vertices that are required or have a link.
void checkRequired(Graph const &graph, std::vector<Vertex> const &required);

// Each pair must be able to meet its demand.
void checkDemands(std::span<Vertex const> sources, std::span<Vertex const> targets,
                  std::span<int const> demands);

} // namespace mlclique
