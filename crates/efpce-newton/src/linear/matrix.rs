//! A square matrix of small dense blocks.

/// Each link `[i, j]` has two blocks. Block 2·link has the rows of i and the columns of j, and block
/// 2·link + 1 is its mirror. Blocks are stored by rows.
pub(crate) struct Matrix {
    pub(super) links: Vec<[u32; 2]>,
    /// Where each block of unknowns starts in a vector, and the length of that vector.
    starts: Vec<usize>,
    /// Where the blocks of the links start in `entries`, and those on the diagonal.
    offsets: Vec<usize>,
    diagonal: Vec<usize>,
    entries: Vec<f64>,
}

impl Matrix {
    pub(crate) fn new(links: Vec<[u32; 2]>) -> Self {
        let (starts, offsets, diagonal) = (vec![0], Vec::new(), Vec::new());
        Self { links, starts, offsets, diagonal, entries: Vec::new() }
    }

    /// Makes this the zero matrix with so many unknowns in each block.
    pub(crate) fn clear(&mut self, sizes: impl Iterator<Item = usize>) {
        self.starts.truncate(1);
        self.diagonal.clear();
        self.offsets.clear();
        let (mut unknowns, mut end) = (0, 0);
        for size in sizes {
            unknowns += size;
            self.starts.push(unknowns);
            self.diagonal.push(end);
            end += size * size;
        }
        for index in 0..self.links.len() {
            let [i, j] = self.links[index];
            let area = self.size(i as usize) * self.size(j as usize);
            self.offsets.extend([end, end + area]);
            end += 2 * area;
        }
        self.entries.clear();
        self.entries.resize(end, 0.0);
    }

    pub(crate) fn link_count(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub(crate) fn size(&self, block: usize) -> usize {
        self.starts[block + 1] - self.starts[block]
    }

    /// The places of a block's unknowns in a vector.
    #[inline]
    pub(crate) fn unknowns(&self, block: usize) -> std::ops::Range<usize> {
        self.starts[block]..self.starts[block + 1]
    }

    /// The entries from the start of an off-diagonal block on.
    #[inline]
    pub(super) fn block(&self, index: usize) -> &[f64] {
        &self.entries[self.offsets[index]..]
    }

    #[inline]
    pub(crate) fn block_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.entries[self.offsets[index]..]
    }

    /// The entries from the start of a diagonal block on.
    pub(super) fn diagonal(&self, block: usize) -> &[f64] {
        &self.entries[self.diagonal[block]..]
    }

    pub(crate) fn diagonal_mut(&mut self, block: usize) -> &mut [f64] {
        &mut self.entries[self.diagonal[block]..]
    }
}
