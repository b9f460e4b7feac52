//! The source positions of an image's calls, heap frames and handlers, for backtraces.

use tancho_common::{Location, SourcePosition};
use tancho_flow::Role;
use tancho_runtime::abi::{Place, Site, SourceMap};

/// In the order of their offsets in the code.
#[derive(Default)]
pub(crate) struct Sites(Vec<(u32, Site, SourcePosition)>);

impl Sites {
    pub fn add_function(&mut self, offset: u32, role: &Role) {
        match role {
            Role::Nothing => {}
            Role::Frame(position) => self.0.push((offset, Site::Frame, position.clone())),
            Role::Handler(position) => self.0.push((offset, Site::Handler, position.clone())),
        }
    }

    pub fn add_call(&mut self, return_offset: u32, position: &SourcePosition) {
        if !matches!(position, SourcePosition::Unknown) {
            self.0.push((return_offset, Site::Call, position.clone()));
        }
    }

    pub fn offsets(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|(offset, ..)| *offset)
    }

    fn find(&self, offset: u32) -> Option<&(u32, Site, SourcePosition)> {
        self.0.get(self.0.binary_search_by_key(&offset, |(own, ..)| *own).ok()?)
    }
}

fn place(Location { origin, line, column, handled, is_uncounted }: &Location) -> Place<'_> {
    Place {
        path: &origin.path,
        text: &origin.text,
        first_line: 1,
        line: *line,
        column: *column,
        definition: &origin.definition,
        handled: *handled,
        is_uncounted: *is_uncounted,
        is_library: origin.is_library,
    }
}

impl SourceMap for Sites {
    fn site(&self, offset: u32) -> Option<Site> {
        self.find(offset).map(|(_, site, _)| *site)
    }

    fn places(&self, offset: u32) -> Vec<Place<'_>> {
        self.find(offset).into_iter().flat_map(|(.., position)| position.chain()).map(|each| place(each)).collect()
    }
}
