//! A list that stays encoded, and is decoded an item at a time.

use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Packed<'bytes, T> {
    #[serde(borrow, with = "serde_bytes")]
    bytes: Cow<'bytes, [u8]>,
    item: PhantomData<T>,
}

impl<'bytes, T: DeserializeOwned> Packed<'bytes, T> {
    pub fn of_bytes(bytes: &'bytes [u8]) -> Self {
        Packed { bytes: bytes.into(), item: PhantomData }
    }

    /// A last item that is cut short is left out.
    pub fn iter(&self) -> impl Iterator<Item = T> {
        let mut rest = &*self.bytes;
        std::iter::from_fn(move || {
            let item;
            (item, rest) = postcard::take_from_bytes(rest).ok()?;
            Some(item)
        })
    }
}

impl<T> Packed<'_, T> {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl<T: Serialize> FromIterator<T> for Packed<'_, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        let add = |bytes: Vec<u8>, item: T| postcard::to_extend(&item, bytes).expect("plain data can be encoded");
        Packed { bytes: items.into_iter().fold(Vec::new(), add).into(), item: PhantomData }
    }
}
