// Lets the REPL show each kind of number, without bringing a name into scope. Only for the library.
module std/num/all

import _float64 = std/num/float64
import _int32 = std/num/int32
import _int64 = std/num/int64
