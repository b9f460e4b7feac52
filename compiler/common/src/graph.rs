//! Cycles in a graph, such as that of calls.

/// The strongly connected components of a graph, by Tarjan's algorithm. Each comes after those that it points to, and
/// otherwise they keep the order of the nodes.
pub fn strongly_connected(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // A node's height on the stack, then the least height that it reaches.
    let mut lowest = vec![UNSEEN; edges.len()];
    let (mut stack, mut components) = (Vec::new(), Vec::new());
    let mut visits: Vec<(usize, usize, usize)> = (0..edges.len()).rev().map(|root| (root, 0, 0)).collect();
    while let Some((node, mut height, mut edge)) = visits.pop() {
        if height == 0 {
            if lowest[node] != UNSEEN {
                continue;
            }
            stack.push(node);
            height = stack.len();
            lowest[node] = height;
        }
        while let Some(next) = edges[node].get(edge).filter(|next| lowest[**next] != UNSEEN) {
            lowest[node] = lowest[node].min(lowest[*next]);
            edge += 1;
        }
        if let Some(next) = edges[node].get(edge) {
            visits.extend([(node, height, edge), (*next, 0, 0)]);
        } else if lowest[node] == height {
            let mut component = stack.split_off(height - 1);
            component.iter().for_each(|member| lowest[*member] = DONE);
            component.sort_unstable();
            components.push(component);
        }
    }
    components
}

/// For each node, the place of its component in [`strongly_connected`]. Two nodes reach each other if theirs are equal.
pub fn component_numbers(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut numbers = vec![0; edges.len()];
    for (number, component) in strongly_connected(edges).into_iter().enumerate() {
        component.into_iter().for_each(|node| numbers[node] = number);
    }
    numbers
}
