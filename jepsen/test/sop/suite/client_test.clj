(ns sop.suite.client-test
  (:require [clojure.test :refer [deftest is testing]]
            [jepsen.client :as jepsen]
            [sop.suite.client :as client]
            [sop.suite.driver :as d]))

(defn- replica [open-replicas]
  (let [held (atom #{}), closed? (atom false)]
    (swap! open-replicas inc)
    (reify
      d/Sets
      (insert! [_ k element] (when @closed? (throw (AssertionError. "closed"))) (swap! held conj [k element]))
      (elements [_ k] (for [[key element] @held, :when (= k key)] element))
      d/Connection
      (close! [_] (reset! closed? true) (swap! open-replicas dec)))))

(deftest a-nodes-clients-share-a-replica-in-either-of-jepsens-orders
  (doseq [[version preparation] {"0.3.11" [jepsen/setup!], "0.3.12" [jepsen/teardown! jepsen/setup! jepsen/close!]}]
    (testing version
      (let [open-replicas (atom 0)
            prototype     (client/client {:per-node? true, :open (fn [_ _] (replica open-replicas))} :set 1)
            on            #(jepsen/open! prototype {} %)
            read-on       #(second (:value (jepsen/invoke! (on %) {} {:f :read, :value [:k nil]})))]
        (doseq [client (map on ["a" "b"]), step preparation]
          (step client {}))
        (is (= 2 @open-replicas))
        (doto (on "a") (jepsen/invoke! {} {:f :add, :value [:k 1]}) (jepsen/close! {}))
        (is (= [[1] []] (map read-on ["a" "b"])))
        (run! #(jepsen/teardown! (on %) {}) ["a" "b"])
        (is (zero? @open-replicas))))))
