type t0<a>
type t1<f> { C1(x : f<t0,t0>) }
type t2<f> { C2(x : f<t1,t1>) }
type t3<f> { C3(x : f<t2,t2>) }
type t4<f> { C4(x : f<t3,t3>) }
type t5<f> { C5(x : f<t4,t4>) }
type t6<f> { C6(x : f<t5,t5>) }
type t7<f> { C7(x : f<t6,t6>) }
type t8<f> { C8(x : f<t7,t7>) }
type t9<f> { C9(x : f<t8,t8>) }
type t10<f> { C10(x : f<t9,t9>) }
type t11<f> { C11(x : f<t10,t10>) }
type t12<f> { C12(x : f<t11,t11>) }
