module helpers

pub effect fun log(message : string) : ()

pub fun announce(name : string) : log ()
  log("hello " ++ name)
