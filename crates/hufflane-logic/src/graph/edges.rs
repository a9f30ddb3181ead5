//! A graph as a list of edges.

/// Vertices numbered from 0, and edges that each have a weight of type `W`.
///
/// Edges may repeat, and may be loops. The solvers take memory for every vertex.
///
/// ```
/// use hufflane_logic::graph::Graph;
///
/// let path = Graph::from_iter([(0, 1), (1, 2)]);
/// let roads = Graph::from_iter([(0, 1, 2.5), (1, 2, 4.0)]);
/// assert_eq!(path.edges(), roads.edges());
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Graph<W = ()> {
    pub(super) vertices: u32,
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) weights: Vec<W>,
}

/// The most vertices in a graph, and the most edges.
pub const MAX_SIZE: u32 = i32::MAX as u32;
/// The most vertices in a graph whose complement is taken: that has 50 million edges at most.
pub const MAX_COMPLEMENT_VERTICES: u32 = 10_000;

impl<W> Graph<W> {
    /// With this many vertices to begin with, and no edges.
    ///
    /// # Panics
    /// Above [`MAX_SIZE`].
    pub fn new(vertices: u32) -> Self {
        assert!(vertices <= MAX_SIZE, "a graph has fewer than 2^31 vertices");
        Self { vertices, edges: Vec::new(), weights: Vec::new() }
    }

    /// Adds an edge, and any vertices up to its ends. Returns its index.
    ///
    /// # Panics
    /// If the graph grows past [`MAX_SIZE`].
    pub fn add_edge(&mut self, a: u32, b: u32, weight: W) -> usize {
        assert!(
            a.max(b).max(self.edges.len() as u32) < MAX_SIZE,
            "a graph has fewer than 2^31 vertices and edges"
        );
        self.vertices = self.vertices.max(a.max(b) + 1);
        self.edges.push([a, b]);
        self.weights.push(weight);
        self.edges.len() - 1
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.vertices
    }

    /// The ends of each edge.
    pub fn edges(&self) -> &[[u32; 2]] {
        &self.edges
    }

    /// The weight of each edge.
    pub fn weights(&self) -> &[W] {
        &self.weights
    }

    /// The graph with an edge between two vertices just where this one has none.
    /// `None` above [`MAX_COMPLEMENT_VERTICES`].
    pub fn complement(&self) -> Option<Graph> {
        let size = Some(self.vertices).filter(|&vertices| vertices <= MAX_COMPLEMENT_VERTICES)?;
        let cell = |a: u32, b: u32| -> usize { (a.min(b) * size + a.max(b)) as usize };
        let mut is_edge = vec![false; (size * size) as usize];
        self.edges.iter().for_each(|&[a, b]| is_edge[cell(a, b)] = true);
        let pairs = (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b)));
        Some(Graph { vertices: size, ..pairs.filter(|&(a, b)| !is_edge[cell(a, b)]).collect() })
    }
}

impl<W> FromIterator<(u32, u32, W)> for Graph<W> {
    fn from_iter<I: IntoIterator<Item = (u32, u32, W)>>(edges: I) -> Self {
        let (edges, mut graph) = (edges.into_iter(), Self::new(0));
        graph.edges.reserve(edges.size_hint().0);
        graph.weights.reserve(edges.size_hint().0);
        edges.for_each(|(a, b, weight)| _ = graph.add_edge(a, b, weight));
        graph
    }
}

impl FromIterator<(u32, u32)> for Graph {
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(edges: I) -> Self {
        edges.into_iter().map(|(a, b)| (a, b, ())).collect()
    }
}
