// What the clique kernel has decided about its source, and how that is handed back to the path.
#pragma once

#include "kernels/clique/classes.hpp"
#include "kernels/clique/kernel.hpp"

namespace mlclique {

// A copy of a source, which all subproblems that are postponed from it share.
struct LeafGraph {
    std::vector<Vertex> vertices;
    std::vector<VertexSet> rows;
};

struct CliqueSnapshot {
    std::shared_ptr<LeafGraph const> graph;
    VertexSet candidates;
};

// All vertices here are numbered as in the source.
class Leaf {
public:
    // Take a candidate that is linked to all others but two, which are linked to each other. Some
    // largest clique holds either it or both of them. So it is taken for now, and `kept` stands for
    // the two, with the neighbours that they share. If `kept` is taken, `merged` replaces it.
    struct Fold {
        int taken, kept, merged;
    };

    explicit Leaf(SearchPath &path) : classes(path), path(path) {}

    // `copy` is that of the source, if there is one already.
    void begin(CliqueSource const &from, std::shared_ptr<LeafGraph const> copy) {
        source = &from;
        graph = std::move(copy);
        taken.clear();
        folds.clear();
    }

    int need() const { return path.need() - static_cast<int>(taken.size()); }

    void offer() {
        VertexSet candidates = noVertices();
        path.offer(unfold(candidates));
    }

    void postpone(std::vector<int> const &open) {
        VertexSet candidates = noVertices();
        for (int vertex : open)
            candidates.add(vertex);
        auto const members = unfold(candidates);
        if (!graph)
            graph = copyOfSource();
        path.postpone(verticesIn(candidates, source->vertices),
                      std::make_shared<CliqueSnapshot const>(CliqueSnapshot{graph, candidates}),
                      members);
    }

    std::vector<int> taken; // The members beyond the path's.
    std::vector<Fold> folds;
    ClassBound classes;

private:
    VertexSet noVertices() const { return emptySet<VertexSet>(source->vertices.size()); }

    // Undoes the folds, and returns the members. All three vertices of a fold that is still
    // undecided become candidates again.
    std::vector<Vertex> unfold(VertexSet &candidates) const {
        VertexSet members = noVertices();
        for (int vertex : taken)
            members.add(vertex);
        for (auto fold = folds.rbegin(); fold != folds.rend(); ++fold) {
            if (members.has(fold->kept)) {
                members.remove(fold->taken);
                members.add(fold->merged);
            } else if (candidates.has(fold->kept)) {
                members.remove(fold->taken);
                candidates.add(fold->taken);
                candidates.add(fold->merged);
            }
        }
        return verticesIn(members, source->vertices);
    }

    std::shared_ptr<LeafGraph const> copyOfSource() const {
        LeafGraph copy{source->vertices, {}};
        copy.rows.resize(copy.vertices.size());
        source->copyRows(copy.rows.data(), copy.rows.size());
        return std::make_shared<LeafGraph const>(std::move(copy));
    }

    SearchPath &path;
    CliqueSource const *source = nullptr;
    std::shared_ptr<LeafGraph const> graph;
};

} // namespace mlclique
