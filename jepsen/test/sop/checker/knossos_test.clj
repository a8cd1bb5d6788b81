(ns sop.checker.knossos-test
  (:require [clojure.test :refer [deftest is testing]]
            [jepsen.checker :as checker]
            [jepsen.history :as h]
            [knossos.model :as model]
            [knossos.model.memo :as memo]
            [knossos.wgl :as wgl]
            [sop.checker :as sop]
            [sop.checker.knossos :as knossos]
            [sop.fixtures :refer [real-binary seed soak]]
            [sop.simulation :as simulation])
  (:import (java.util Random)))

(defrecord Semaphore [permits]
  knossos.model.Model
  (step [this op]
    (let [left ((case (:f op) :take -, :give +) permits (:value op))]
      (if (neg? left) (model/inconsistent "too few permits") (assoc this :permits left)))))

(defn- after [m & ops]
  (reduce model/step m (for [[f value] ops] {:f f, :value value})))

(def ^:private models
  "Each starts away from its type's usual state, and comes with the operations to try on it."
  {(model/register [0 0])                      [[:read nil] [:read [0 0]] [:read [1 2]] [:write [1 2]] [:write [0 0]]]
   (model/cas-register 0)                      [[:read nil] [:read 0] [:read 1] [:write 1] [:cas [0 1]] [:cas [1 0]]]
   (model/mutex)                               [[:acquire] [:release]]
   (after (model/mutex) [:acquire])            [[:acquire] [:release]]
   (after (model/set) [:add 0])                [[:add 1] [:add 2] [:read #{0}] [:read #{0 1}] [:read #{0 2}] [:read #{0 1 2}]]
   (after (model/fifo-queue) [:enqueue 0] [:enqueue 1]) (for [f [:enqueue :dequeue], x (range 3)] [f x])
   (after (model/unordered-queue) [:enqueue 0] [:enqueue 0]) (for [f [:enqueue :dequeue], x (range 3)] [f x])
   (model/multi-register {:x 0})               (for [txn [[[:read :x 0]] [[:read :x nil]] [[:read :x 1] [:write :y 1]]
                                                          [[:write :x 1]] [[:read :y 1] [:write :x 0]]]]
                                                 [:txn txn])
   (->Semaphore 2)                             (for [f [:take :give], n [1 2]] [f n])})

(defn- random-history
  "An operation that the model refuses fails, or now and then is acknowledged all the same."
  [^Random random m ops]
  (simulation/history
   random {:operations 8, :clients 3, :initial m
           :invocation #(zipmap [:f :value] (nth ops (.nextInt random (count ops))))
           :effect     (fn [state op]
                         (if-let [next-state (knossos/step state op)]
                           [next-state]
                           [state (when (pos? (.nextInt random 2)) {:type :fail})]))}))

(defn- with-an-open-end
  "Cuts some last events off, which leaves operations indeterminate. Not dequeues:
  for sop those may have taken any element."
  [^Random random history]
  (let [[kept cut] (split-at (- (count history) (.nextInt random 3)) history)]
    (if (some (comp #{:dequeue} :f) cut) history kept)))

(defn- knossos-verdict
  "Listing a queue's states in advance would take Knossos far longer than its search."
  [m history]
  (with-redefs [memo/max-state-space 0]
    (:valid? (wgl/analysis m history))))

(deftest a-knossos-model-gets-knossoss-verdict
  (doseq [[m ops] models
          :let [random   (Random. seed)
                ours     (sop/checker {:model m, :algorithm :wgl, :binary real-binary})
                verdicts (doall
                          (for [_ (range (* 40 soak))
                                :let [history (h/history (vec (with-an-open-end random (random-history random m ops))))
                                      verdict (checker/check ours {} history {:history-key :k})]]
                            (testing (str "SOP_SEED=" seed " " (pr-str m) " " (pr-str (mapv #(select-keys % [:process :type :f :value]) history)))
                              (when (some h/ok? history)
                                (is (= (knossos-verdict m history) (:valid? verdict)) (:error verdict)))
                              (:valid? verdict))))]]
    (is (every? (partial contains? (set verdicts)) [true false]) (pr-str m))))

(deftest a-model-that-is-no-model-is-refused
  (is (thrown-with-msg? IllegalArgumentException #":model must be a keyword, or a Knossos model" (sop/checker {:model model/mutex})))
  (is (thrown-with-msg? IllegalArgumentException #":rename does not apply" (sop/checker {:model (->Semaphore 1), :rename {:a :b}}))))
