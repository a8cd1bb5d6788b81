(ns sop.suite.driver.rabbitmq-test
  (:require [clojure.test :refer [deftest is testing]]
            [sop.suite.driver :as d]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.p2p :as p2p]
            [sop.suite.driver.rabbitmq :as rabbitmq]
            [sop.suite.live :as live :refer [cell eventually?]]))

(defn- queues []
  (let [[producer consumer :as clients] (for [host (take 2 (live/hosts))]
                                          (guarded live/patience-ms #(rabbitmq/connect host live/patience-ms)))]
    (run! #(d/enqueue! producer "k" %) [1 2])
    (is (= [1 2 nil] (repeatedly 3 #(d/dequeue! consumer "k"))))
    (run! d/close! clients)))

(defn- replicas []
  (let [[alone & others :as replicas] (mapv p2p/connect (live/hosts))
        cells                         (fn [replicas k] (set (map #(d/fetch % k) replicas)))]
    (live/behaves-as-a-register (first others) alone "k")
    (live/has-an-atomic-cas (repeat 5 alone) "counter")
    (live/behaves-as-a-set (first others) alone "set")
    (live/isolate! (first (live/hosts)))
    (testing "both sides of a partition take writes, and no announcement crosses it"
      (d/store! alone "split" (cell 1))
      (d/store! (first others) "split" (cell 2))
      (is (eventually? #(= #{(cell 2)} (cells others "split"))))
      (is (= (cell 1) (d/fetch alone "split"))))
    (live/heal!)
    (testing "once it heals, all agree on one last writer"
      (is (eventually? #(= 1 (count (cells replicas "split"))))))
    (testing "a replica refuses to go on without its broker, and catches up when that is back"
      (live/server! (first (live/hosts)) "kill")
      (is (eventually? #(= :fail (live/write-outcome alone "elsewhere" 5))))
      (d/store! (first others) "missed" (cell 6))
      (live/server! (first (live/hosts)) "restart")
      (is (eventually? #(= (cell 6) (d/fetch alone "missed")))))
    (run! d/close! replicas)))

(deftest ^:cluster rabbitmq
  (live/with-server :rabbitmq #(do (queues) (replicas))))
