module spare

pub val unneeded : int = 1
