(ns sop.checker
  "A Jepsen checker that says which consistency levels a register history meets.

      (require '[sop.checker :as sop])

      {:checker (sop/checker {:require :sequential}) ...}"
  (:require [clojure.java.io :as io]
            [clojure.string :as str]
            [clojure.tools.logging :refer [info]]
            [jepsen.checker :as jepsen]
            [jepsen.independent :as independent]
            [jepsen.store :as store]
            [sop.checker.bridge :as bridge]
            [sop.checker.options :as options]))

(defn- key-form
  "Here we can often know what sop would have to guess from the EDN, where a
  tuple looks like any other pair."
  [history check-opts]
  (cond (some (comp independent/tuple? :value) history) :tuple
        (contains? check-opts :history-key)             :single
        :else                                           :auto))

(defn- output-file
  "A file in the run's folder, cleared of any earlier analysis. Nil if the test is not stored."
  [test check-opts file-name]
  (when (and (:name test) (:start-time test))
    (doto (store/path! test (:subdirectory check-opts) file-name)
      (io/delete-file :silently))))

(defn checker
  "Checks reads, writes and compare-and-sets with the sop binary. Give it a whole
  history of `jepsen.independent/tuple` values, or wrap it in
  `jepsen.independent/checker` to check each key alone. The result is sop's
  verdict. It is saved in the run's folder as sop.edn, beside the report
  sop.html and, if a level is violated, sop-counterexample.edn.

  These options are sop's flags of the same names, with the same defaults:

    :levels                              such as [:sequential :cpo/fifo], or :all
    :require                             the level that decides :valid?
    :resolve :nil-reads :tags :keys      keywords
    :log-level                           a keyword; sop's log goes to the test's
    :timeout :settle :staleness-time     seconds, or a string like \"500ms\"
    :staleness-versions :staleness-writes
    :max-memory                          bytes, or a string like \"4GiB\"
    :initial                             any value
    :witness :measure-staleness          true or false

  These are the checker's own:

    :binary          the path of sop; by default $SOP_BIN, or else sop on the PATH
    :report          false to write no report
    :counterexample  false to write no counterexample
    :kill-after      when to kill a sop that hangs; by default twice :timeout and a minute

  Throws at once on an unknown option. If sop is missing, crashes, hangs or
  rejects its input, the result is {:valid? :unknown, :cause ..., :error ...}."
  ([] (checker {}))
  ([options]
   (let [options (options/validate options)]
     (reify jepsen/Checker
       (check [_ test history check-opts]
         (let [verdict-file (output-file test check-opts "sop.edn")
               files        {:report         (output-file test check-opts "sop.html")
                             :counterexample (output-file test check-opts "sop-counterexample.edn")}
               verdict      (bridge/check history
                                          (merge {:keys (key-form history check-opts)} options)
                                          (filter #(options (key %) true) files))]
           (when (:log-level options)
             (run! #(info %) (remove str/blank? (str/split-lines (bridge/log verdict)))))
           (some->> verdict-file (bridge/save! verdict))
           (vary-meta verdict empty)))))))
