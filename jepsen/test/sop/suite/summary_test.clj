(ns sop.suite.summary-test
  (:require [clojure.string :as str]
            [clojure.test :refer [deftest is]]
            [sop.checker.bridge :as bridge]
            [sop.fixtures :refer [real-binary stale-read]]
            [sop.suite.summary :as summary]))

(deftest both-checkers-side-by-side
  (is (= ["etcd-stale, stored in store/x"
          ""
          "  linearizable         ○ violated: stale-read  (required)"
          "  so/fifo              ● holds"
          ""
          "  Not linearizable: #4 is stale."
          "  Report: store/x/sop.html"
          ""
          "  Checker                                Linearizable     Time"
          "  sop, with its other levels             ○ violated     0.25 s"
          "  sop --nil-reads ignore --tags ignore   ○ violated     0.10 s"
          "  Knossos                                ● holds       12.00 s"
          ""
          "  DISAGREEMENT: sop and Knossos gave opposite answers to the same question. One has a bug."]
         (str/split-lines
          (summary/text "etcd-stale" "store/x"
                        {:sop              {:required :linearizable
                                            :seconds  0.25
                                            :levels   {:so/fifo      {:valid? true}
                                                       :linearizable {:valid?         false
                                                                      :counterexample {:anomaly :stale-read
                                                                                       :summary "#4 is stale."}}}}
                         :stock            {:id :knossos, :question {:levels [:linearizable], :nil-reads :ignore, :tags :ignore}}
                         :sop-like-knossos {:valid? false, :seconds 0.1}
                         :knossos          {:valid? true, :seconds 12.0}
                         :disagreement?    true})))))

(deftest many-levels-come-strongest-first
  (let [names  ["linearizable" "sequential" "real-time-causal" "causal+" "causal" "pram" "eventual" "weak" "cpo/fifo"]
        levels (zipmap (map keyword names) (repeat {:valid? true}))]
    (is (= names (map second (re-seq #"(\S+) +● holds" (summary/text "s" "f" {:sop {:levels levels}})))))))

(deftest a-missing-verdict-shows-its-cause
  (is (str/includes? (summary/text "s" "f" {:sop {:valid? :unknown, :error "it crashed"}}) "it crashed")))

(deftest the-warning-about-final-reads-names-the-flag
  (is (re-find #"(?m)no final reads[^:]*: [^:]* --final-reads\.$"
               (summary/text "s" "f" {:sop (bridge/check stale-read {:binary real-binary})}))))
