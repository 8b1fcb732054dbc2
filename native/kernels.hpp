// The way from the general search into the kernels.
#pragma once

#include "kernel.hpp"

namespace mlclique {

class Kernels {
public:
    static constexpr int maxVertices = Kernel<8>::capacity;

    explicit Kernels(Walk &walk) : walk(walk), renumbering(walk.graph.labelCount()), widest(walk) {}

    // Searches the node whole. False, with nothing done, if no kernel can take it.
    bool solve(View const &view, std::vector<int> const &members, VertexSet open) {
        if (!walk.graph.plain || open.count() > maxVertices)
            return false;
        ViewSource source{walk, view, members, renumbering};
        open.each([&](int vertex) {
            for (int member : members)
                if (source.label(vertex, member) == noPair)
                    open.remove(vertex);
        });
        return widest.solve(source, open, walk.spent);
    }

private:
    Walk &walk;
    Renumbering renumbering;
    Kernel<8> widest;
};

} // namespace mlclique
