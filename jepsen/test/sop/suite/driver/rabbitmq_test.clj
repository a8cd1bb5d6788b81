(ns sop.suite.driver.rabbitmq-test
  (:require [clojure.test :refer [deftest is testing]]
            [sop.suite.driver.rabbitmq :as rabbitmq]
            [sop.suite.live :as live :refer [cell eventually?]]
            [sop.suite.registers :as r]))

(deftest ^:cluster replicas
  (live/with-server :rabbitmq
    (fn []
      (let [[alone & others :as replicas] (mapv rabbitmq/connect (live/hosts))
            cells                         (fn [replicas k] (set (map #(r/fetch % k) replicas)))]
        (live/behaves-as-a-register (first others) alone "k")
        (live/has-an-atomic-cas (repeat 5 alone) "counter")
        (live/isolate! (first (live/hosts)))
        (testing "both sides of a partition take writes, and no announcement crosses it"
          (r/store! alone "split" (cell 1))
          (r/store! (first others) "split" (cell 2))
          (is (eventually? #(= #{(cell 2)} (cells others "split"))))
          (is (= (cell 1) (r/fetch alone "split"))))
        (live/heal!)
        (testing "once it heals, all agree on one last writer"
          (is (eventually? #(= 1 (count (cells replicas "split"))))))
        (run! r/close! replicas)
        (testing "a replica without its broker refuses to go on"
          (is (= :fail (live/write-outcome alone "k" 5))))))))
