(ns sop.suite.analysis-test
  (:require [clojure.test :refer [are deftest is]]
            [jepsen.history :as h]
            [jepsen.independent :refer [tuple]]
            [sop.fixtures :refer [events real-binary]]
            [sop.suite.analysis :as analysis]
            [sop.suite.stock :as stock]))

(deftest knossos-gets-an-observed-miss-as-a-read
  (are [valid? miss] (= valid? (-> (events [0 :write (tuple :k 1)] [0 :write (tuple :k 2)]
                                           [:nemesis :start nil {:type :info}]
                                           [1 :cas (tuple :k [3 4]) miss])
                                   (h/history)
                                   (as-> history (stock/check (:register stock/checkers) history {:seconds 600}))
                                   (stock/summarize)
                                   (:valid?)))
    false {:type :fail, :observed 1}
    true  {:type :fail, :observed 2}
    true  {:type :fail}))

(deftest sop-answers-total-queues-own-question
  (let [{:keys [analyze] :as total-queue} (:queue stock/checkers)]
    (are [valid? operations]
         (let [history (h/history (apply events [0 :enqueue 1] operations))]
           (= valid? (:valid? (analyze history {})) (:valid? (analysis/run-sop-like total-queue history {:binary real-binary}))))
      false [[1 :dequeue nil {:type :info}] [2 :drain nil {:value []}]]
      true  [[1 :enqueue 2 {:type :fail}] [2 :drain nil {:value [1 2]}]])))

(defn- decide [validities]
  (analysis/decide (update-vals (merge {:stats true} validities) #(hash-map :valid? %))))

(deftest who-decides
  (are [valid? validities] (= valid? (:valid? (decide validities)))
    false    {:knossos false}
    true     {:sop true, :sop-like-knossos false, :knossos false} ; a weaker level was required
    false    {:sop false, :sop-like-knossos true, :knossos true}  ; only tags or nil reads show it
    true     {:sop true, :sop-like-knossos true, :knossos :unknown}
    :unknown {:sop true, :sop-like-knossos true, :knossos false}
    :unknown {:sop true, :stats :unknown}))

(deftest only-opposite-answers-to-one-question-are-a-disagreement
  (is (:disagreement? (decide {:sop false, :sop-like-knossos false, :knossos true})))
  (is (not (:disagreement? (decide {:sop false, :sop-like-knossos true, :knossos true})))))

(deftest a-partial-checker-may-miss-a-violation-but-not-invent-one
  (are [disagreement? ours theirs] (= disagreement? (:disagreement? (analysis/decide {:stock            {:id :counter, :partial? true}
                                                                                      :stats            {:valid? true}
                                                                                      :sop-like-counter {:valid? ours}
                                                                                      :counter          {:valid? theirs}})))
    nil  false true
    true true  false))
