(ns sop.suite.analysis-test
  (:require [clojure.test :refer [are deftest is]]
            [jepsen.history :as h]
            [jepsen.independent :refer [tuple]]
            [sop.fixtures :refer [events]]
            [sop.suite.analysis :as analysis]
            [sop.suite.knossos :as knossos]))

(deftest knossos-gets-an-observed-miss-as-a-read
  (are [valid? miss] (= valid? (-> (events [0 :write (tuple :k 1)] [0 :write (tuple :k 2)]
                                           [:nemesis :start nil {:type :info}]
                                           [1 :cas (tuple :k [3 4]) miss])
                                   (h/history)
                                   (knossos/check {:seconds 600})
                                   (knossos/summarize)
                                   (:valid?)))
    false {:type :fail, :observed 1}
    true  {:type :fail, :observed 2}
    true  {:type :fail}))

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
