(ns sop.checker.options-test
  (:require [clojure.test :refer [are deftest is]]
            [sop.checker.options :as options]))

(deftest options-become-flags
  (are [given flags] (= flags (options/arguments (options/validate given)))
    {}                                          []
    {:levels nil, :binary "x", :report false}   []
    {:levels [:causal+ :so/fifo "npo/mw+mr"]}   ["--levels=causal+,so/fifo,npo/mw+mr"]
    {:levels :all, :require :cpo/rt}            ["--levels=all" "--require=cpo/rt"]
    {:timeout 1/4, :settle "1m30s"}             ["--settle=1m30s" "--timeout=250000000ns"]
    {:staleness-versions 0}                     ["--staleness-versions=0"]
    {:witness true, :measure-staleness false}   ["--measure-staleness=false" "--witness=true"]
    {:max-memory "4GiB"}                        ["--max-memory=4GiB"]
    {:initial "0"}                              ["--initial=\"0\""]
    {:model :set, :rename {:scan :read, "a" :b}} ["--model=set" "--rename=a=b,scan=read"]
    {:rename {}, :final-reads :last}            []
    {:initial false}                            ["--initial=false"]))

(deftest bad-options-are-named
  (are [given message] (thrown-with-msg? IllegalArgumentException message (options/validate given))
    {:level :sequential}   #"unknown option :level;.* :levels "
    {:levels []}           #":levels must be one or more"
    {:timeout "soon"}      #":timeout must be a number of seconds.*not \"soon\""
    {:timeout -1}          #":timeout must be"
    {:witness "yes"}       #":witness must be true or false"
    {:staleness-writes 1.5} #":staleness-writes must be a whole number"))

(deftest durations-have-a-length
  (is (== 90.5 (options/seconds "1m30s500ms")))
  (is (nil? (options/seconds "5s later"))))
